#!/usr/bin/env bash
# Runs Beam's job server and Apache Flink on this machine, on loopback only.
set -euo pipefail

usage() {
  cat >&2 <<'END'
Usage: flink.sh COMMAND

  fetch [embedded|cluster]  download what that mode needs (default: both)
  start embedded            start a job server with Flink inside it
  start cluster             start a JobManager, two TaskManagers and a job server
  start taskmanager N       start TaskManager N, again or in addition
  stop                      stop all that was started

Needs JDK 17 and Maven; the cluster also needs pip.

  CHUNKBEAM_FLINK_CACHE      downloads (default: ~/.cache/chunkbeam/flink)
  CHUNKBEAM_FLINK_STATE      logs and process ids (default: "run" in the cache)
  CHUNKBEAM_FLINK_PORT       the job server's port, for --endpoint (default: 8099)
  CHUNKBEAM_FLINK_REST_PORT  the cluster's web page and REST API (default: 8081)
END
  exit 2
}

# The Flink that the runner in pom.xml is built against.
flink_version=1.20.3

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cache=${CHUNKBEAM_FLINK_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/chunkbeam/flink}
state=${CHUNKBEAM_FLINK_STATE:-$cache/run}
port=${CHUNKBEAM_FLINK_PORT:-8099}
rest_port=${CHUNKBEAM_FLINK_REST_PORT:-8081}
mkdir -p "$cache" "$state"
cache=$(cd "$cache" && pwd)
state=$(cd "$state" && pwd)
beam_jars=$cache/beam-$(cat "$here/pom.xml" "$here"/*.java | cksum | cut -d' ' -f1)
flink_jars=$cache/flink-$flink_version
# The cluster has Beam already, so that no job needs to bring it.
cluster_jars="$flink_jars/*:$beam_jars/*"

die() {
  echo "flink.sh: $*" >&2
  exit 1
}

need() {
  for tool; do
    command -v "$tool" >/dev/null || die "$tool is not installed"
  done
}

# fetch_into FOLDER FUNCTION lets FUNCTION fill a scratch folder's "jars", and
# renames that, so an interrupted download is never taken for a finished one.
fetch_into() {
  [[ -d $1 ]] && return
  echo "Downloading into $1" >&2
  local scratch
  scratch=$(mktemp -d "$cache/partial.XXXXXX")
  if ! "$2" "$scratch" >"$scratch/log" 2>&1; then
    tail -n 20 "$scratch/log" >&2
    rm -rf "$scratch"
    die "the download failed"
  fi
  [[ -d $1 ]] || mv "$scratch/jars" "$1"
  rm -rf "$scratch"
}

download_beam() {
  need mvn javac jar
  mvn --batch-mode --file "$here/pom.xml" org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies \
    -DincludeScope=runtime -DoutputDirectory="$1/jars" &&
    javac -d "$1/classes" "$here"/*.java &&
    jar --create --file "$1/jars/launchers.jar" -C "$1/classes" .
}

# Flink's distribution is not a Maven artifact, but a Python package carries it.
download_flink() {
  need python3
  python3 -m pip download --no-deps --no-cache-dir --dest "$1" "apache-flink-libraries==$flink_version" &&
    tar -xzf "$1"/apache*flink*libraries-*.tar.gz -C "$1" &&
    mkdir "$1/jars" &&
    mv "$1"/apache*/deps/lib/{flink-dist,log4j}-*.jar "$1/jars"
}

fetch() {
  fetch_into "$beam_jars" download_beam
  [[ $1 == embedded ]] || fetch_into "$flink_jars" download_flink
}

# running NAME also looks at the command line, for process ids are reused.
running() {
  [[ -f $state/$1.pid ]] && ps -ww -o args= -p "$(<"$state/$1.pid")" | grep -qF -- "-Dchunkbeam.process=$state/$1 "
}

# launch NAME HEAP CLASSPATH CLASS ARGUMENTS... starts a small JVM in a process group
# of its own, which the workers that it starts will share.
launch() {
  local name=$1 heap=$2 jars=$3 package opens=()
  shift 3
  for package in lang lang.reflect io net nio text time util util.concurrent util.concurrent.atomic util.concurrent.locks; do
    opens+=("--add-opens=java.base/java.$package=ALL-UNNAMED")
  done
  set -m
  # NO_GCE_CHECK keeps Google's libraries in Beam from looking for a metadata server.
  NO_GCE_CHECK=true java "-Dchunkbeam.process=$state/$name" "${opens[@]}" --add-opens=java.base/sun.nio.ch=ALL-UNNAMED \
    "-Xmx$heap" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Djava.net.preferIPv4Stack=true -Djava.io.tmpdir="$state/tmp" \
    -Dlog4j.configurationFile="$state/log4j.properties" -cp "$jars" LoopbackOnly "$@" \
    </dev/null >"$state/$name.log" 2>&1 &
  set +m
  echo $! >"$state/$name.pid"
  disown
}

# await NAME TEXT waits until the process has logged TEXT.
await() {
  local deadline=$((SECONDS + 300))
  until grep -qF -- "$2" "$state/$1.log"; do
    sleep 0.3
    if ! running "$1" || ((SECONDS > deadline)); then
      tail -n 20 "$state/$1.log" >&2
      stop
      die "$1 did not start (is its port free? its log is $state/$1.log)"
    fi
  done
}

# A TaskManager started without Flink's scripts must be told each memory size.
configure() {
  cat >"$state/config.yaml" <<END
jobmanager.rpc.address: 127.0.0.1
jobmanager.bind-host: 127.0.0.1
jobmanager.rpc.port: $((rest_port + 1))
rest.address: 127.0.0.1
rest.bind-address: 127.0.0.1
taskmanager.host: 127.0.0.1
taskmanager.bind-host: 127.0.0.1
taskmanager.cpu.cores: 1
taskmanager.memory.framework.heap.size: 128m
taskmanager.memory.framework.off-heap.size: 128m
taskmanager.memory.task.heap.size: 640m
taskmanager.memory.task.off-heap.size: 256m
taskmanager.memory.managed.size: 256m
taskmanager.memory.network.min: 64m
taskmanager.memory.network.max: 64m
taskmanager.memory.jvm-metaspace.size: 512m
taskmanager.memory.jvm-overhead.min: 192m
taskmanager.memory.jvm-overhead.max: 192m
parallelism.default: 2
heartbeat.interval: 2s
# Four JVMs that start on a busy machine can miss the usual limits.
pekko.ask.timeout: 2min
pekko.lookup.timeout: 2min
pekko.startup-timeout: 2min
pekko.tcp.timeout: 2min
restart-strategy.type: fixed-delay
restart-strategy.fixed-delay.attempts: 3
restart-strategy.fixed-delay.delay: 3s
END
  cat >"$state/log4j.properties" <<'END'
rootLogger.level = INFO
rootLogger.appenderRef.out.ref = out
appender.out.name = out
appender.out.type = Console
appender.out.layout.type = PatternLayout
appender.out.layout.pattern = %d{HH:mm:ss.SSS} %p %c{1} %m%n
END
}

start_job_server() {
  launch jobserver 1g "$beam_jars/*" LeanJobServer \
    --job-host 127.0.0.1 --job-port "$port" --artifact-port 0 --expansion-port 0 \
    --artifacts-dir "$state/tmp/artifacts" --flink-conf-dir "$state" --flink-master "$1"
}

start_taskmanager() {
  launch "taskmanager$1" 768m "$cluster_jars" org.apache.flink.runtime.taskexecutor.TaskManagerRunner \
    --configDir "$state" -D taskmanager.numberOfTaskSlots=1
}

registered="Successful registration at resource manager"

start() {
  need java
  ! running jobserver || die "it is running already (stop it first)"
  fetch "$1"
  stop
  configure
  mkdir -p "$state/tmp"
  if [[ $1 == embedded ]]; then
    start_job_server '[local]'
  else
    launch jobmanager 512m "$cluster_jars" org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint \
      --configDir "$state" -D rest.port="$rest_port"
    start_job_server "127.0.0.1:$rest_port"
    await jobmanager "Starting the resource manager"
    start_taskmanager 1
    start_taskmanager 2
    await taskmanager1 "$registered"
    await taskmanager2 "$registered"
  fi
  await jobserver "Job server now running"
  local options="--runner flink --endpoint 127.0.0.1:$port --environment_type PROCESS"
  [[ $1 == embedded ]] || options+=" --flink_master 127.0.0.1:$rest_port"
  echo "Flink is ready: $options"
}

# Nothing is kept between runs, so there is nothing to shut down gently.
stop() {
  local file name
  for file in "$state"/*.pid; do
    name=$(basename "$file" .pid)
    if running "$name"; then
      kill -KILL -- "-$(<"$file")"
      while running "$name"; do sleep 0.1; done
    fi
    rm -f "$file"
  done
  rm -rf "$state/tmp"
}

case "$*" in
  fetch | "fetch cluster" | "fetch embedded") fetch "${2:-cluster}" ;;
  "start embedded" | "start cluster") start "$2" ;;
  "start taskmanager "[1-9])
    running jobmanager || die "no cluster is running (start one first)"
    ! running "taskmanager$3" || die "TaskManager $3 is running already"
    start_taskmanager "$3"
    await "taskmanager$3" "$registered"
    ;;
  stop) stop ;;
  *) usage ;;
esac
