<?xml version="1.0" encoding="utf-8"?>
<testsuites name="robustbo" tests="5" failures="1" errors="1">
  <testsuite name="beam" tests="5" failures="1" errors="1" skipped="1">
    <testcase classname="beam" name="same">
      <system-out>Regression gate: passed
problem  variant  verdict    seeds  time ratio
-------  -------  ---------  -----  ----------
beam     same     identical     16           1
</system-out>
    </testcase>
    <testcase classname="beam" name="worse &lt;b&gt;|">
      <failure message="regressed: Worse in curve area (p = 0.00014) and the recommendation (p = 0.00014)." />
      <system-out>Regression gate: failed
problem  variant     verdict    seeds  curve area  recommendation  infeasible  time ratio
-------  ----------  ---------  -----  ----------  --------------  ----------  ----------
beam     worse &lt;b&gt;|  regressed     16    1 [1, 1]        1 [1, 1]    0 [0, 0]           1
beam, worse &lt;b&gt;|: Worse in curve area (p = 0.00014) and the recommendation (p = 0.00014).
beam, worse &lt;b&gt;|: Changed settings: samples: 300 -&gt; 30.
Figures are mean changes [90% interval]; above 0 is worse. The first two are in decades of regret.
Margins: curve area 0.25, recommendation 0.3, infeasible share 0.1.
</system-out>
    </testcase>
    <testcase classname="beam" name="unsure">
      <skipped message="inconclusive: The curve area may have risen beyond its margin. About 388 seeds on both sides would settle it." />
      <system-out>Regression gate: cannot tell
problem  variant  verdict       seeds       curve area   recommendation  infeasible  time ratio
-------  -------  ------------  -----  ---------------  ---------------  ----------  ----------
beam     unsure   inconclusive     16  0 [-0.45, 0.45]  0 [-0.45, 0.45]    0 [0, 0]           1
beam, unsure: The curve area may have risen beyond its margin. About 388 seeds on both sides would settle it.
Figures are mean changes [90% interval]; above 0 is worse. The first two are in decades of regret.
Margins: curve area 0.25, recommendation 0.3, infeasible share 0.1.
</system-out>
    </testcase>
    <testcase classname="beam" name="better">
      <system-out>Regression gate: passed
problem  variant  verdict   seeds   curve area  recommendation  infeasible  time ratio
-------  -------  --------  -----  -----------  --------------  ----------  ----------
beam     better   improved     16  -1 [-1, -1]     -1 [-1, -1]    0 [0, 0]           1
beam, better: Better in curve area (p = 0.00014) and the recommendation (p = 0.00014).
Figures are mean changes [90% interval]; above 0 is worse. The first two are in decades of regret.
Margins: curve area 0.25, recommendation 0.3, infeasible share 0.1.
</system-out>
    </testcase>
    <testcase classname="beam" name="gone">
      <error message="incomparable: The baseline has this problem and variant, and the new study does not." />
      <system-out>Regression gate: cannot tell
problem  variant  verdict       seeds  time ratio
-------  -------  ------------  -----  ----------
beam     gone     incomparable      0         n/a
beam, gone: The baseline has this problem and variant, and the new study does not.
</system-out>
    </testcase>
  </testsuite>
</testsuites>
