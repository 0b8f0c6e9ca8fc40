<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, idle-inhibit-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2015 Samsung Electronics Co., Ltd
  SPDX-License-Identifier: MIT
-->
<protocol name="idle_inhibit_unstable_v1">
  <interface name="zwp_idle_inhibit_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="create_inhibitor">
      <arg name="id" type="new_id" interface="zwp_idle_inhibitor_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="zwp_idle_inhibitor_v1" version="1">
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
