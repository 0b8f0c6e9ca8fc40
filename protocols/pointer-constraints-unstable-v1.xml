<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, pointer-constraints-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2014 Jonas Ådahl
  SPDX-FileCopyrightText: 2015 Red Hat Inc.
  SPDX-License-Identifier: MIT
-->
<protocol name="pointer_constraints_unstable_v1">
  <interface name="zwp_pointer_constraints_v1" version="1">
    <enum name="error">
      <entry name="already_constrained" value="1"/>
    </enum>
    <enum name="lifetime">
      <entry name="oneshot" value="1"/>
      <entry name="persistent" value="2"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="lock_pointer">
      <arg name="id" type="new_id" interface="zwp_locked_pointer_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="pointer" type="object" interface="wl_pointer"/>
      <arg name="region" type="object" interface="wl_region" allow-null="true"/>
      <arg name="lifetime" type="uint" enum="lifetime"/>
    </request>
    <request name="confine_pointer">
      <arg name="id" type="new_id" interface="zwp_confined_pointer_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="pointer" type="object" interface="wl_pointer"/>
      <arg name="region" type="object" interface="wl_region" allow-null="true"/>
      <arg name="lifetime" type="uint" enum="lifetime"/>
    </request>
  </interface>
  <interface name="zwp_locked_pointer_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="set_cursor_position_hint">
      <arg name="surface_x" type="fixed"/>
      <arg name="surface_y" type="fixed"/>
    </request>
    <request name="set_region">
      <arg name="region" type="object" interface="wl_region" allow-null="true"/>
    </request>
    <event name="locked"/>
    <event name="unlocked"/>
  </interface>
  <interface name="zwp_confined_pointer_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="set_region">
      <arg name="region" type="object" interface="wl_region" allow-null="true"/>
    </request>
    <event name="confined"/>
    <event name="unconfined"/>
  </interface>
</protocol>
