#!/bin/sh
# as-nobody.sh FILE... -- COMMAND...
# In a mount namespace of its own: makes each FILE unusable, and runs COMMAND as the user nobody.
set -eu
while [ "$1" != -- ]; do
  mount --bind /dev/null "$1"
  shift
done
shift
exec setpriv --reuid=65534 --regid=65534 --clear-groups --no-new-privs "$@"
