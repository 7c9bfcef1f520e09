#!/bin/sh
# Starts or stops a one-node Slurm cluster on loopback, for the tests. It needs root, and Debian's slurm-wlm and munge.
#   tools/slurm-node.sh start DIR && export SLURM_CONF=DIR/slurm.conf
#   tools/slurm-node.sh stop DIR
# Everything lives in DIR. SLURM_NODE_PORT moves the two ports that it listens on.
set -eu

usage() { echo "usage: $0 start|stop DIR" >&2; exit 2; }
[ $# -eq 2 ] || usage
mkdir -p "$2"
dir=$(cd "$2" && pwd)
port=${SLURM_NODE_PORT:-16817}
host=$(hostname -s)
PATH=$PATH:/usr/sbin
export SLURM_CONF="$dir/slurm.conf"

# Arrays are kept small so that tests reach their limit, and the scheduler eager so that they do not wait for it.
configure() {
    cat > "$SLURM_CONF" <<END
ClusterName=robustbo-test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$dir/munge.socket,cred_expire=10
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0,bf_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=5
MaxArraySize=4
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=2048
PartitionName=main Nodes=ALL Default=YES State=UP
END
}

# Whether the daemon's recorded process id still belongs to it. Sets pid.
is_running() {
    pid=$(cat "$dir/$1.pid" 2>/dev/null) && [ "$(cat "/proc/$pid/comm" 2>/dev/null)" = "$1" ] &&
        grep -qszF "$dir" "/proc/$pid/cmdline"
}
has_ended() { ! is_running "$1"; }
is_idle() { [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ]; }
is_empty() { [ -z "$(squeue --noheader 2>/dev/null)" ]; }

await() {
    for _ in $(seq 150); do
        "$@" && return
        sleep 0.2
    done
    return 1
}

start() {
    if is_running slurmctld; then echo "A cluster is already running in $dir." >&2; exit 1; fi
    configure
    mkdir -p "$dir/state" "$dir/spool"
    mungekey --create --force --keyfile="$dir/munge.key"
    munged --force --socket="$dir/munge.socket" --key-file="$dir/munge.key" --pid-file="$dir/munged.pid" \
        --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
    if ! { slurmctld -c -f "$SLURM_CONF" && slurmd -N "$host" -f "$SLURM_CONF" && await is_idle; }; then
        tail "$dir"/*.log >&2
        stop
        exit 1
    fi
}

stop() {
    if is_running slurmctld; then
        scancel --partition=main || true
        await is_empty || true
    fi
    for daemon in slurmd slurmctld munged; do
        if is_running $daemon; then
            kill "$pid"
            await has_ended $daemon || kill -KILL "$pid"
        fi
    done
}

case $1 in
    start) start ;;
    stop) stop ;;
    *) usage ;;
esac
