# Runs on the host, in the unpacked tree. It does the little of the packages' set-up that the tests need,
# and writes the kernel and the initrd beside the tree.

kernel=$(ls usr/lib/modules)
depmod -b . "$kernel"
install -m 644 "boot/vmlinuz-$kernel" ../kernel

# The initrd loads the disk's drivers and nothing else.
mkdir -p ../early/dev ../early/root
cp usr/bin/busybox ../early
modprobe -d . -S "$kernel" -a --show-depends virtio_pci virtio_blk ext4 crc32c_generic |
  awk '$1 == "insmod" && !seen[$2]++ { print $2 }' | while read -r module; do xz -dc "$module" >"../early/$((n = ${n:-100} + 1)).ko"; done
cat >../early/init <<'END'
#!/busybox sh
for module in /*.ko; do /busybox insmod $module; done
/busybox mount -t devtmpfs dev /dev
/busybox mount -t ext4 /dev/vda /root
exec /busybox switch_root /root /usr/bin/busybox sh /init
END
chmod +x ../early/init
(cd ../early && find . | cpio -o -H newc --quiet) >../initrd
rm -r ../early

mkdir -p proc sys dev run root usr/local/bin
install -d -m 1777 tmp
sed 's/^root:\*/root:/' usr/share/base-passwd/passwd.master >etc/passwd
echo 'sshd:*:100:65534::/run/sshd:/usr/sbin/nologin' >>etc/passwd
cp usr/share/base-passwd/group.master etc/group
ln -s gcc usr/bin/cc
ln -s /opt/waygate/bin/waygate.js usr/local/bin/waygate

# The host logs in over a virtual serial port. Nothing else can reach the guest, so there is no password.
ssh-keygen -q -t ed25519 -N '' -f etc/ssh/ssh_host_ed25519_key
cat >etc/ssh/sshd_config <<END
HostKey /etc/ssh/ssh_host_ed25519_key
PermitRootLogin yes
PermitEmptyPasswords yes
MaxSessions 100
LoginGraceTime 0
END

# In place of systemd. The shell stays as process 1, to reap orphans.
cat >init <<'END'
export PATH=/usr/sbin:/usr/bin
mount -t proc proc /proc
mount -t sysfs sys /sys
mount -t devtmpfs dev /dev
mount -t tmpfs run /run
mkdir /dev/pts /dev/shm /run/sshd
mount -t devpts pts /dev/pts
mount -t tmpfs shm /dev/shm
ldconfig
modprobe -a virtio_console virtio_gpu
/usr/lib/systemd/systemd-udevd --daemon
seatd &
until port=$(ls /dev/vport*); do sleep 1; done
/usr/sbin/sshd -i <>"$port" >&0
END
