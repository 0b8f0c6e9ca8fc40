<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, xdg-system-bell-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2016, 2023 Red Hat
  SPDX-License-Identifier: MIT
-->
<protocol name="xdg_system_bell_v1">
  <interface name="xdg_system_bell_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="ring">
      <arg name="surface" type="object" interface="wl_surface" allow-null="true"/>
    </request>
  </interface>
</protocol>
