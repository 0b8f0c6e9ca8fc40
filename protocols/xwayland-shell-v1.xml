<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, xwayland-shell-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2022 Joshua Ashton
  SPDX-License-Identifier: MIT
-->
<protocol name="xwayland_shell_v1">
  <interface name="xwayland_shell_v1" version="1">
    <enum name="error">
      <entry name="role" value="0"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="get_xwayland_surface">
      <arg name="id" type="new_id" interface="xwayland_surface_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="xwayland_surface_v1" version="1">
    <enum name="error">
      <entry name="already_associated" value="0"/>
      <entry name="invalid_serial" value="1"/>
    </enum>
    <request name="set_serial">
      <arg name="serial_lo" type="uint"/>
      <arg name="serial_hi" type="uint"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
