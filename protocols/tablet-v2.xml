<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, tablet-v2.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2014 Stephen "Lyude" Chandler Paul
  SPDX-FileCopyrightText: 2015-2024 Red Hat, Inc.
  SPDX-License-Identifier: MIT
-->
<protocol name="tablet_v2">
  <interface name="zwp_tablet_manager_v2" version="2">
    <request name="get_tablet_seat">
      <arg name="tablet_seat" type="new_id" interface="zwp_tablet_seat_v2"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="zwp_tablet_seat_v2" version="2">
    <request name="destroy" type="destructor"/>
    <event name="tablet_added">
      <arg name="id" type="new_id" interface="zwp_tablet_v2"/>
    </event>
    <event name="tool_added">
      <arg name="id" type="new_id" interface="zwp_tablet_tool_v2"/>
    </event>
    <event name="pad_added">
      <arg name="id" type="new_id" interface="zwp_tablet_pad_v2"/>
    </event>
  </interface>
  <interface name="zwp_tablet_tool_v2" version="2">
    <request name="set_cursor">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface" allow-null="true"/>
      <arg name="hotspot_x" type="int"/>
      <arg name="hotspot_y" type="int"/>
    </request>
    <request name="destroy" type="destructor"/>
    <enum name="type">
      <entry name="pen" value="0x140"/>
      <entry name="eraser" value="0x141"/>
      <entry name="brush" value="0x142"/>
      <entry name="pencil" value="0x143"/>
      <entry name="airbrush" value="0x144"/>
      <entry name="finger" value="0x145"/>
      <entry name="mouse" value="0x146"/>
      <entry name="lens" value="0x147"/>
    </enum>
    <event name="type">
      <arg name="tool_type" type="uint" enum="type"/>
    </event>
    <event name="hardware_serial">
      <arg name="hardware_serial_hi" type="uint"/>
      <arg name="hardware_serial_lo" type="uint"/>
    </event>
    <event name="hardware_id_wacom">
      <arg name="hardware_id_hi" type="uint"/>
      <arg name="hardware_id_lo" type="uint"/>
    </event>
    <enum name="capability">
      <entry name="tilt" value="1"/>
      <entry name="pressure" value="2"/>
      <entry name="distance" value="3"/>
      <entry name="rotation" value="4"/>
      <entry name="slider" value="5"/>
      <entry name="wheel" value="6"/>
    </enum>
    <event name="capability">
      <arg name="capability" type="uint" enum="capability"/>
    </event>
    <event name="done"/>
    <event name="removed"/>
    <event name="proximity_in">
      <arg name="serial" type="uint"/>
      <arg name="tablet" type="object" interface="zwp_tablet_v2"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </event>
    <event name="proximity_out"/>
    <event name="down">
      <arg name="serial" type="uint"/>
    </event>
    <event name="up"/>
    <event name="motion">
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </event>
    <event name="pressure">
      <arg name="pressure" type="uint"/>
    </event>
    <event name="distance">
      <arg name="distance" type="uint"/>
    </event>
    <event name="tilt">
      <arg name="tilt_x" type="fixed"/>
      <arg name="tilt_y" type="fixed"/>
    </event>
    <event name="rotation">
      <arg name="degrees" type="fixed"/>
    </event>
    <event name="slider">
      <arg name="position" type="int"/>
    </event>
    <event name="wheel">
      <arg name="degrees" type="fixed"/>
      <arg name="clicks" type="int"/>
    </event>
    <enum name="button_state">
      <entry name="released" value="0"/>
      <entry name="pressed" value="1"/>
    </enum>
    <event name="button">
      <arg name="serial" type="uint"/>
      <arg name="button" type="uint"/>
      <arg name="state" type="uint" enum="button_state"/>
    </event>
    <event name="frame">
      <arg name="time" type="uint"/>
    </event>
    <enum name="error">
      <entry name="role" value="0"/>
    </enum>
  </interface>
  <interface name="zwp_tablet_v2" version="2">
    <request name="destroy" type="destructor"/>
    <event name="name">
      <arg name="name" type="string"/>
    </event>
    <event name="id">
      <arg name="vid" type="uint"/>
      <arg name="pid" type="uint"/>
    </event>
    <event name="path">
      <arg name="path" type="string"/>
    </event>
    <event name="done"/>
    <event name="removed"/>
    <enum name="bustype" since="2">
      <entry name="usb" value="3"/>
      <entry name="bluetooth" value="5"/>
      <entry name="virtual" value="6"/>
      <entry name="serial" value="17"/>
      <entry name="i2c" value="24"/>
    </enum>
    <event name="bustype" since="2">
      <arg name="bustype" type="uint" enum="bustype"/>
    </event>
  </interface>
  <interface name="zwp_tablet_pad_ring_v2" version="2">
    <request name="set_feedback">
      <arg name="description" type="string"/>
      <arg name="serial" type="uint"/>
    </request>
    <request name="destroy" type="destructor"/>
    <enum name="source">
      <entry name="finger" value="1"/>
    </enum>
    <event name="source">
      <arg name="source" type="uint" enum="source"/>
    </event>
    <event name="angle">
      <arg name="degrees" type="fixed"/>
    </event>
    <event name="stop"/>
    <event name="frame">
      <arg name="time" type="uint"/>
    </event>
  </interface>
  <interface name="zwp_tablet_pad_strip_v2" version="2">
    <request name="set_feedback">
      <arg name="description" type="string"/>
      <arg name="serial" type="uint"/>
    </request>
    <request name="destroy" type="destructor"/>
    <enum name="source">
      <entry name="finger" value="1"/>
    </enum>
    <event name="source">
      <arg name="source" type="uint" enum="source"/>
    </event>
    <event name="position">
      <arg name="position" type="uint"/>
    </event>
    <event name="stop"/>
    <event name="frame">
      <arg name="time" type="uint"/>
    </event>
  </interface>
  <interface name="zwp_tablet_pad_group_v2" version="2">
    <request name="destroy" type="destructor"/>
    <event name="buttons">
      <arg name="buttons" type="array"/>
    </event>
    <event name="ring">
      <arg name="ring" type="new_id" interface="zwp_tablet_pad_ring_v2"/>
    </event>
    <event name="strip">
      <arg name="strip" type="new_id" interface="zwp_tablet_pad_strip_v2"/>
    </event>
    <event name="modes">
      <arg name="modes" type="uint"/>
    </event>
    <event name="done"/>
    <event name="mode_switch">
      <arg name="time" type="uint"/>
      <arg name="serial" type="uint"/>
      <arg name="mode" type="uint"/>
    </event>
    <event name="dial" since="2">
      <arg name="dial" type="new_id" interface="zwp_tablet_pad_dial_v2"/>
    </event>
  </interface>
  <interface name="zwp_tablet_pad_v2" version="2">
    <request name="set_feedback">
      <arg name="button" type="uint"/>
      <arg name="description" type="string"/>
      <arg name="serial" type="uint"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="group">
      <arg name="pad_group" type="new_id" interface="zwp_tablet_pad_group_v2"/>
    </event>
    <event name="path">
      <arg name="path" type="string"/>
    </event>
    <event name="buttons">
      <arg name="buttons" type="uint"/>
    </event>
    <event name="done"/>
    <enum name="button_state">
      <entry name="released" value="0"/>
      <entry name="pressed" value="1"/>
    </enum>
    <event name="button">
      <arg name="time" type="uint"/>
      <arg name="button" type="uint"/>
      <arg name="state" type="uint" enum="button_state"/>
    </event>
    <event name="enter">
      <arg name="serial" type="uint"/>
      <arg name="tablet" type="object" interface="zwp_tablet_v2"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </event>
    <event name="leave">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </event>
    <event name="removed"/>
  </interface>
  <interface name="zwp_tablet_pad_dial_v2" version="2">
    <request name="set_feedback">
      <arg name="description" type="string"/>
      <arg name="serial" type="uint"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="delta">
      <arg name="value120" type="int"/>
    </event>
    <event name="frame">
      <arg name="time" type="uint"/>
    </event>
  </interface>
</protocol>
