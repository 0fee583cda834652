#!/bin/sh
# enter-system.sh ROOT PROJECT NODE COMMAND...
# In a mount namespace of its own: runs COMMAND in ROOT, with PROJECT at /mnt and NODE at /opt/node.
set -eu
root=$1 project=$2 node=$3
shift 3
mkdir -p "$root/dev" "$root/proc" "$root/sys" "$root/mnt" "$root/opt"
touch "$root/opt/node"
for folder in dev proc sys; do mount --rbind "/$folder" "$root/$folder"; done
mount --bind "$project" "$root/mnt"
mount --bind "$node" "$root/opt/node"
cp /etc/hosts "$root/etc/hosts"
exec chroot "$root" "$@"
