# Runs in a chroot, once, to make a Debian tree into the guest.

kernel=$(ls /lib/modules)

# vkms is the one virtual card with a timed vertical blank, overlay planes and a gamma table. Debian does not build it.
mkdir /tmp/vkms
tar -C /tmp/vkms -xf /usr/src/linux-source-*.tar.xz --strip-components=5 --wildcards '*/drivers/gpu/drm/vkms/*'
make -C "/lib/modules/$kernel/build" M=/tmp/vkms CONFIG_DRM_VKMS=m modules
install -D /tmp/vkms/vkms.ko "/lib/modules/$kernel/extra/vkms.ko"
depmod "$kernel"
rm -rf /tmp/vkms /usr/src/* /usr/share/doc/* /usr/share/locale/*

# A test that wants vkms, or vivid's camera with its colour bars, loads the module.
cat >/etc/modprobe.d/virtual.conf <<END
options vkms enable_overlay=1
options vivid n_devs=1 node_types=0x1 multiplanar=1
END

echo MODULES=list >/etc/initramfs-tools/conf.d/modules
printf '%s\n' virtio_blk ext4 crc32c_generic >/etc/initramfs-tools/modules
mkinitramfs -o /initrd "$kernel"

echo guest >/etc/hostname
mkdir -p /opt/waygate/node_modules
ln -s /opt/waygate/bin/waygate.js /usr/local/bin/waygate
echo 'modules /opt/waygate/node_modules 9p trans=virtio,ro,cache=loose,msize=512000 0 0' >/etc/fstab

# The host logs in over a virtual serial port. Nothing else can reach the guest, so there is no password.
passwd -d root
cat >/etc/ssh/sshd_config <<END
PermitRootLogin yes
PermitEmptyPasswords yes
MaxSessions 100
LoginGraceTime 0
END
cat >/etc/systemd/system/host.service <<END
[Unit]
After=multi-user.target
[Service]
RuntimeDirectory=sshd
ExecStart=sh -c 'exec /usr/sbin/sshd -i <>/dev/virtio-ports/host >&0'
END
echo 'SUBSYSTEM=="virtio-ports", TAG+="systemd", ENV{SYSTEMD_WANTS}="host.service"' >/etc/udev/rules.d/99-host.rules

# Nothing may wake up in the middle of a test.
systemctl mask ssh.service serial-getty@.service timers.target e2scrub_reap.service ldconfig.service
systemd-machine-id-setup

# The guest is to start with no input device, and with one card until a test loads the other's driver.
printf 'blacklist %s\n' button pcspkr bochs >/etc/modprobe.d/absent.conf

# QEMU 7 has no touch screen, so its USB tablet plays one: the left button becomes a finger.
cat >/etc/udev/hwdb.d/70-touch.hwdb <<END
evdev:name:QEMU QEMU USB Tablet:*
 KEYBOARD_KEY_90001=btn_touch
 ID_INPUT_MOUSE=0
 ID_INPUT_TOUCHSCREEN=1
END
systemd-hwdb update

# Software Vulkan needs this device for dma-bufs, as a hardware driver needs its render node.
echo 'KERNEL=="udmabuf", GROUP="render"' >/etc/udev/rules.d/99-udmabuf.rules
