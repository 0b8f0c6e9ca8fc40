<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, primary-selection-unstable-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2015, 2016 Red Hat
  SPDX-License-Identifier: MIT
-->
<protocol name="wp_primary_selection_unstable_v1">
  <interface name="zwp_primary_selection_device_manager_v1" version="1">
    <request name="create_source">
      <arg name="id" type="new_id" interface="zwp_primary_selection_source_v1"/>
    </request>
    <request name="get_device">
      <arg name="id" type="new_id" interface="zwp_primary_selection_device_v1"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="zwp_primary_selection_device_v1" version="1">
    <request name="set_selection">
      <arg name="source" type="object" interface="zwp_primary_selection_source_v1" allow-null="true"/>
      <arg name="serial" type="uint"/>
    </request>
    <event name="data_offer">
      <arg name="offer" type="new_id" interface="zwp_primary_selection_offer_v1"/>
    </event>
    <event name="selection">
      <arg name="id" type="object" interface="zwp_primary_selection_offer_v1" allow-null="true"/>
    </event>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="zwp_primary_selection_offer_v1" version="1">
    <request name="receive">
      <arg name="mime_type" type="string"/>
      <arg name="fd" type="fd"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="offer">
      <arg name="mime_type" type="string"/>
    </event>
  </interface>
  <interface name="zwp_primary_selection_source_v1" version="1">
    <request name="offer">
      <arg name="mime_type" type="string"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="send">
      <arg name="mime_type" type="string"/>
      <arg name="fd" type="fd"/>
    </event>
    <event name="cancelled"/>
  </interface>
</protocol>
