<?xml version="1.0" encoding="UTF-8"?>
<!-- Wire signatures from the wayland-protocols project. -->
<protocol name="xdg_system_bell_v1">
  <interface name="xdg_system_bell_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="ring">
      <arg name="surface" type="object" interface="wl_surface" allow-null="true"/>
    </request>
  </interface>
</protocol>
