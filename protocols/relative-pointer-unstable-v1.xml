<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, relative-pointer-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2014 Jonas Ådahl
  SPDX-FileCopyrightText: 2015 Red Hat Inc.
  SPDX-License-Identifier: MIT
-->
<protocol name="relative_pointer_unstable_v1">
  <interface name="zwp_relative_pointer_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="get_relative_pointer">
      <arg name="id" type="new_id" interface="zwp_relative_pointer_v1"/>
      <arg name="pointer" type="object" interface="wl_pointer"/>
    </request>
  </interface>
  <interface name="zwp_relative_pointer_v1" version="1">
    <request name="destroy" type="destructor"/>
    <event name="relative_motion">
      <arg name="utime_hi" type="uint"/>
      <arg name="utime_lo" type="uint"/>
      <arg name="dx" type="fixed"/>
      <arg name="dy" type="fixed"/>
      <arg name="dx_unaccel" type="fixed"/>
      <arg name="dy_unaccel" type="fixed"/>
    </event>
  </interface>
</protocol>
