<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, ext-idle-notify-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2015 Martin Gräßlin
  SPDX-FileCopyrightText: 2022 Simon Ser
  SPDX-License-Identifier: MIT
-->
<protocol name="ext_idle_notify_v1">
  <interface name="ext_idle_notifier_v1" version="2">
    <request name="destroy" type="destructor"/>
    <request name="get_idle_notification">
      <arg name="id" type="new_id" interface="ext_idle_notification_v1"/>
      <arg name="timeout" type="uint"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
    <request name="get_input_idle_notification" since="2">
      <arg name="id" type="new_id" interface="ext_idle_notification_v1"/>
      <arg name="timeout" type="uint"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
  </interface>
  <interface name="ext_idle_notification_v1" version="2">
    <request name="destroy" type="destructor"/>
    <event name="idled"/>
    <event name="resumed"/>
  </interface>
</protocol>
