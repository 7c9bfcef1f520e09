#!/bin/sh
# Hangs once if there is a file named hang.
if [ -f hang ]; then rm hang; sleep 60; fi
tee -a calls.log | LC_ALL=C awk -F'[:,}]' '{ printf "%.17g %.17g\n", $5 + $7 / 10, $7 - $5 }'
