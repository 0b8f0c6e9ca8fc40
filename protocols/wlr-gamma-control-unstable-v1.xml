<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wlr-protocols, wlr-gamma-control-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2015 Giulio camuffo
  SPDX-FileCopyrightText: 2018 Simon Ser
  SPDX-License-Identifier: HPND-sell-variant
-->
<protocol name="wlr_gamma_control_unstable_v1">
  <interface name="zwlr_gamma_control_manager_v1" version="1">
    <request name="get_gamma_control">
      <arg name="id" type="new_id" interface="zwlr_gamma_control_v1"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="zwlr_gamma_control_v1" version="1">
    <event name="gamma_size">
      <arg name="size" type="uint"/>
    </event>
    <enum name="error">
      <entry name="invalid_gamma" value="1"/>
    </enum>
    <request name="set_gamma">
      <arg name="fd" type="fd"/>
    </request>
    <event name="failed"/>
    <request name="destroy" type="destructor"/>
  </interface>
</protocol>
