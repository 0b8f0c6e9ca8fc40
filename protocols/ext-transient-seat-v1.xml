<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, ext-transient-seat-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2020 - 2023 Andri Yngvason
  SPDX-License-Identifier: MIT
-->
<protocol name="ext_transient_seat_v1">
  <interface name="ext_transient_seat_manager_v1" version="1">
    <request name="create">
      <arg name="seat" type="new_id" interface="ext_transient_seat_v1"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="ext_transient_seat_v1" version="1">
    <event name="ready">
      <arg name="global_name" type="uint"/>
    </event>
    <event name="denied"/>
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
