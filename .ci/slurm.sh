#!/bin/bash
# A one-node Slurm cluster for the tests, bound to loopback, with all its files in one scratch folder.
#
#   .ci/slurm.sh start DIR     then: export SLURM_CONF=DIR/slurm.conf
#   .ci/slurm.sh stop DIR
#
# It needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail

if [ $# -ne 2 ] || [[ $1 != start && $1 != stop ]]; then
  echo "usage: $0 start|stop DIR" >&2
  exit 2
fi
folder=$(realpath -m "$2")
host=$(hostname -s)
export SLURM_CONF=$folder/slurm.conf PATH=$PATH:/usr/sbin

# Runs a command until it succeeds, for 30 seconds at most.
patiently() {
  local deadline=$((SECONDS + 30))
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.2
  done
}

is_idle() { [ "$(sinfo --noheader --format=%T 2> /dev/null)" = idle ]; }
is_empty() { [ -z "$(squeue --noheader 2> /dev/null)" ]; }
# A process counts only if its command line names this folder, since a stale number may be another's by now.
is_ours() { grep -qsF "$folder/" "/proc/$1/cmdline"; }
has_ended() { ! is_ours "$1"; }

free_port() {
  node -e "const server = net.createServer().listen(0, '127.0.0.1', () => {
    console.log(String(server.address().port));
    server.close();
  })"
}

stop() {
  local daemon pid
  if [ -f "$folder/slurmctld.pid" ] && is_ours "$(< "$folder/slurmctld.pid")"; then
    timeout 20 scancel --user=root 2> /dev/null && patiently is_empty || true
  fi
  for daemon in slurmd slurmctld munged; do
    [ -f "$folder/$daemon.pid" ] || continue
    pid=$(< "$folder/$daemon.pid")
    if is_ours "$pid"; then
      kill "$pid"
      patiently has_ended "$pid" || kill -9 "$pid"
    fi
    rm -f "$folder/$daemon.pid"
  done
}

start() {
  # The daemons listen on the address that the host's name has.
  if [[ $(getent ahostsv4 "$(hostname)") != 127.* ]]; then
    echo "$0: $(hostname) does not resolve to a loopback address, so the cluster would be open to the network" >&2
    exit 1
  fi
  stop
  rm -rf "$folder/state" "$folder/spool"
  mkdir -p "$folder/state" "$folder/spool"
  (umask 077 && head -c 128 /dev/urandom > "$folder/munge.key")
  cat > "$SLURM_CONF" << CONF
ClusterName=gatewheel
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=4096
PartitionName=test Nodes=ALL Default=YES State=UP
CONF
  # --force lets the files be below a folder that all can write to, such as /tmp.
  munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" --pid-file="$folder/munged.pid" \
    --log-file="$folder/munged.log" --seed-file="$folder/munged.seed" 2> "$folder/munged.start"
  if ! { slurmctld -f "$SLURM_CONF" && slurmd -f "$SLURM_CONF" && patiently is_idle; }; then
    tail -n 20 "$folder"/*.log >&2
    stop
    exit 1
  fi
}

"$1"
