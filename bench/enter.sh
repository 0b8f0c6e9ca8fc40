# enter.sh ROOT NODE UID:GID ARGS...: runs main.js in ROOT. Needs its own mount namespace.
set -eu
PATH=/usr/sbin:/usr/bin:/sbin:/bin
root=$1 node=$2 user=$3 project=$(dirname "$0")/..
shift 3

mount --bind -o ro "$root" "$root"
mount -t tmpfs mnt "$root/mnt"
mount --mkdir --bind -o ro "$project" "$root/mnt/waygate"
# Node finds this copy if the project's own is a link that leads nowhere in here.
mount --mkdir --bind -o ro "$project/node_modules" "$root/mnt/node_modules"
mount -t proc proc "$root/proc"
mount --rbind /sys "$root/sys"
mount -t tmpfs -o mode=1777 tmp "$root/tmp"
mount -t tmpfs -o mode=1777 shm "$root/dev/shm"
install -d -m 1777 "$root/tmp/.X11-unix"
install -d -m 700 -o "${user%:*}" "$root/tmp/home"
install -D "$node" "$root/tmp/bin/node"

# The kernel refuses user namespaces in a chroot, unless its root is also the root of the mount namespace.
cd "$root"
mount --move . /

# The shell stays as process 1, to reap orphans. The environment starts empty: NODE_EXTRA_CA_CERTS alone triples
# Node's start.
env -i PATH=/tmp/bin:/usr/bin:/usr/sbin HOME=/tmp/home LANG=C.UTF-8 \
  chroot --userspec="$user" . node /mnt/waygate/bench/main.js "$@" &
wait $!
