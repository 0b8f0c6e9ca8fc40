<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: plasma-wayland-protocols, idle.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2015 Martin Gräßlin
  SPDX-License-Identifier: LGPL-2.1-or-later
-->
<protocol name="idle">
  <interface name="org_kde_kwin_idle" version="1">
    <request name="get_idle_timeout">
      <arg name="id" type="new_id" interface="org_kde_kwin_idle_timeout"/>
      <arg name="seat" type="object" interface="wl_seat"/>
      <arg name="timeout" type="uint"/>
    </request>
  </interface>
  <interface name="org_kde_kwin_idle_timeout" version="1">
    <request name="release" type="destructor"/>
    <request name="simulate_user_activity"/>
    <event name="idle"/>
    <event name="resumed"/>
  </interface>
</protocol>
