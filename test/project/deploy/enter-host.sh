#!/bin/sh
# Usage: enter-host.sh HOST PROGRAM [ARGUMENT...]
# Runs a program on a test host: in its network namespace, under its name, with shared memory and
# a /proc of its own, and with the names of the other hosts from the file $TEST_HOSTS.
set -eu
exec ip netns exec "$1" unshare --uts --ipc --mount-proc sh -euc '
  hostname "$1"
  mount --bind "$TEST_HOSTS" /etc/hosts
  mount -t tmpfs tmpfs /dev/shm
  shift
  exec "$@"' enter-host "$@"
