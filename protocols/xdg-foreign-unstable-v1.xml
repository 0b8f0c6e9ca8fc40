<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, xdg-foreign-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2015-2016 Red Hat Inc.
  SPDX-License-Identifier: MIT
-->
<protocol name="xdg_foreign_unstable_v1">
  <interface name="zxdg_exporter_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="export">
      <arg name="id" type="new_id" interface="zxdg_exported_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="zxdg_importer_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="import">
      <arg name="id" type="new_id" interface="zxdg_imported_v1"/>
      <arg name="handle" type="string"/>
    </request>
  </interface>
  <interface name="zxdg_exported_v1" version="1">
    <request name="destroy" type="destructor"/>
    <event name="handle">
      <arg name="handle" type="string"/>
    </event>
  </interface>
  <interface name="zxdg_imported_v1" version="1">
    <request name="destroy" type="destructor"/>
    <request name="set_parent_of">
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <event name="destroyed"/>
  </interface>
</protocol>
