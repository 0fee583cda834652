#!/bin/sh
# What a launcher calls in place of rsh, which joins its words and gives them to the host's shell.
host=$1
shift
exec "$(dirname "$0")/enter-host.sh" "$host" sh -c "$*"
