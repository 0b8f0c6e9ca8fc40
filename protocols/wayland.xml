<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: Wayland, wayland.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2008-2011 Kristian Høgsberg
  SPDX-FileCopyrightText: 2010-2011 Intel Corporation
  SPDX-FileCopyrightText: 2012-2013 Collabora, Ltd.
  SPDX-License-Identifier: MIT
-->
<protocol name="wayland">
  <interface name="wl_display" version="1">
    <request name="sync">
      <arg name="callback" type="new_id" interface="wl_callback"/>
    </request>
    <request name="get_registry">
      <arg name="registry" type="new_id" interface="wl_registry"/>
    </request>
    <event name="error">
      <arg name="object_id" type="object"/>
      <arg name="code" type="uint"/>
      <arg name="message" type="string"/>
    </event>
    <enum name="error">
      <entry name="invalid_object" value="0"/>
      <entry name="invalid_method" value="1"/>
      <entry name="no_memory" value="2"/>
      <entry name="implementation" value="3"/>
    </enum>
    <event name="delete_id">
      <arg name="id" type="uint"/>
    </event>
  </interface>
  <interface name="wl_registry" version="1">
    <request name="bind">
      <arg name="name" type="uint"/>
      <arg name="id" type="new_id"/>
    </request>
    <event name="global">
      <arg name="name" type="uint"/>
      <arg name="interface" type="string"/>
      <arg name="version" type="uint"/>
    </event>
    <event name="global_remove">
      <arg name="name" type="uint"/>
    </event>
  </interface>
  <interface name="wl_callback" version="1">
    <event name="done" type="destructor">
      <arg name="callback_data" type="uint"/>
    </event>
  </interface>
  <interface name="wl_compositor" version="6">
    <request name="create_surface">
      <arg name="id" type="new_id" interface="wl_surface"/>
    </request>
    <request name="create_region">
      <arg name="id" type="new_id" interface="wl_region"/>
    </request>
  </interface>
  <interface name="wl_shm_pool" version="2">
    <request name="create_buffer">
      <arg name="id" type="new_id" interface="wl_buffer"/>
      <arg name="offset" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="stride" type="int"/>
      <arg name="format" type="uint" enum="wl_shm.format"/>
    </request>
    <request name="destroy" type="destructor"/>
    <request name="resize">
      <arg name="size" type="int"/>
    </request>
  </interface>
  <interface name="wl_shm" version="2">
    <enum name="error">
      <entry name="invalid_format" value="0"/>
      <entry name="invalid_stride" value="1"/>
      <entry name="invalid_fd" value="2"/>
    </enum>
    <enum name="format">
      <entry name="argb8888" value="0"/>
      <entry name="xrgb8888" value="1"/>
      <entry name="c8" value="0x20203843"/>
      <entry name="rgb332" value="0x38424752"/>
      <entry name="bgr233" value="0x38524742"/>
      <entry name="xrgb4444" value="0x32315258"/>
      <entry name="xbgr4444" value="0x32314258"/>
      <entry name="rgbx4444" value="0x32315852"/>
      <entry name="bgrx4444" value="0x32315842"/>
      <entry name="argb4444" value="0x32315241"/>
      <entry name="abgr4444" value="0x32314241"/>
      <entry name="rgba4444" value="0x32314152"/>
      <entry name="bgra4444" value="0x32314142"/>
      <entry name="xrgb1555" value="0x35315258"/>
      <entry name="xbgr1555" value="0x35314258"/>
      <entry name="rgbx5551" value="0x35315852"/>
      <entry name="bgrx5551" value="0x35315842"/>
      <entry name="argb1555" value="0x35315241"/>
      <entry name="abgr1555" value="0x35314241"/>
      <entry name="rgba5551" value="0x35314152"/>
      <entry name="bgra5551" value="0x35314142"/>
      <entry name="rgb565" value="0x36314752"/>
      <entry name="bgr565" value="0x36314742"/>
      <entry name="rgb888" value="0x34324752"/>
      <entry name="bgr888" value="0x34324742"/>
      <entry name="xbgr8888" value="0x34324258"/>
      <entry name="rgbx8888" value="0x34325852"/>
      <entry name="bgrx8888" value="0x34325842"/>
      <entry name="abgr8888" value="0x34324241"/>
      <entry name="rgba8888" value="0x34324152"/>
      <entry name="bgra8888" value="0x34324142"/>
      <entry name="xrgb2101010" value="0x30335258"/>
      <entry name="xbgr2101010" value="0x30334258"/>
      <entry name="rgbx1010102" value="0x30335852"/>
      <entry name="bgrx1010102" value="0x30335842"/>
      <entry name="argb2101010" value="0x30335241"/>
      <entry name="abgr2101010" value="0x30334241"/>
      <entry name="rgba1010102" value="0x30334152"/>
      <entry name="bgra1010102" value="0x30334142"/>
      <entry name="yuyv" value="0x56595559"/>
      <entry name="yvyu" value="0x55595659"/>
      <entry name="uyvy" value="0x59565955"/>
      <entry name="vyuy" value="0x59555956"/>
      <entry name="ayuv" value="0x56555941"/>
      <entry name="nv12" value="0x3231564e"/>
      <entry name="nv21" value="0x3132564e"/>
      <entry name="nv16" value="0x3631564e"/>
      <entry name="nv61" value="0x3136564e"/>
      <entry name="yuv410" value="0x39565559"/>
      <entry name="yvu410" value="0x39555659"/>
      <entry name="yuv411" value="0x31315559"/>
      <entry name="yvu411" value="0x31315659"/>
      <entry name="yuv420" value="0x32315559"/>
      <entry name="yvu420" value="0x32315659"/>
      <entry name="yuv422" value="0x36315559"/>
      <entry name="yvu422" value="0x36315659"/>
      <entry name="yuv444" value="0x34325559"/>
      <entry name="yvu444" value="0x34325659"/>
      <entry name="r8" value="0x20203852"/>
      <entry name="r16" value="0x20363152"/>
      <entry name="rg88" value="0x38384752"/>
      <entry name="gr88" value="0x38385247"/>
      <entry name="rg1616" value="0x32334752"/>
      <entry name="gr1616" value="0x32335247"/>
      <entry name="xrgb16161616f" value="0x48345258"/>
      <entry name="xbgr16161616f" value="0x48344258"/>
      <entry name="argb16161616f" value="0x48345241"/>
      <entry name="abgr16161616f" value="0x48344241"/>
      <entry name="xyuv8888" value="0x56555958"/>
      <entry name="vuy888" value="0x34325556"/>
      <entry name="vuy101010" value="0x30335556"/>
      <entry name="y210" value="0x30313259"/>
      <entry name="y212" value="0x32313259"/>
      <entry name="y216" value="0x36313259"/>
      <entry name="y410" value="0x30313459"/>
      <entry name="y412" value="0x32313459"/>
      <entry name="y416" value="0x36313459"/>
      <entry name="xvyu2101010" value="0x30335658"/>
      <entry name="xvyu12_16161616" value="0x36335658"/>
      <entry name="xvyu16161616" value="0x38345658"/>
      <entry name="y0l0" value="0x304c3059"/>
      <entry name="x0l0" value="0x304c3058"/>
      <entry name="y0l2" value="0x324c3059"/>
      <entry name="x0l2" value="0x324c3058"/>
      <entry name="yuv420_8bit" value="0x38305559"/>
      <entry name="yuv420_10bit" value="0x30315559"/>
      <entry name="xrgb8888_a8" value="0x38415258"/>
      <entry name="xbgr8888_a8" value="0x38414258"/>
      <entry name="rgbx8888_a8" value="0x38415852"/>
      <entry name="bgrx8888_a8" value="0x38415842"/>
      <entry name="rgb888_a8" value="0x38413852"/>
      <entry name="bgr888_a8" value="0x38413842"/>
      <entry name="rgb565_a8" value="0x38413552"/>
      <entry name="bgr565_a8" value="0x38413542"/>
      <entry name="nv24" value="0x3432564e"/>
      <entry name="nv42" value="0x3234564e"/>
      <entry name="p210" value="0x30313250"/>
      <entry name="p010" value="0x30313050"/>
      <entry name="p012" value="0x32313050"/>
      <entry name="p016" value="0x36313050"/>
      <entry name="axbxgxrx106106106106" value="0x30314241"/>
      <entry name="nv15" value="0x3531564e"/>
      <entry name="q410" value="0x30313451"/>
      <entry name="q401" value="0x31303451"/>
      <entry name="xrgb16161616" value="0x38345258"/>
      <entry name="xbgr16161616" value="0x38344258"/>
      <entry name="argb16161616" value="0x38345241"/>
      <entry name="abgr16161616" value="0x38344241"/>
      <entry name="c1" value="0x20203143"/>
      <entry name="c2" value="0x20203243"/>
      <entry name="c4" value="0x20203443"/>
      <entry name="d1" value="0x20203144"/>
      <entry name="d2" value="0x20203244"/>
      <entry name="d4" value="0x20203444"/>
      <entry name="d8" value="0x20203844"/>
      <entry name="r1" value="0x20203152"/>
      <entry name="r2" value="0x20203252"/>
      <entry name="r4" value="0x20203452"/>
      <entry name="r10" value="0x20303152"/>
      <entry name="r12" value="0x20323152"/>
      <entry name="avuy8888" value="0x59555641"/>
      <entry name="xvuy8888" value="0x59555658"/>
      <entry name="p030" value="0x30333050"/>
    </enum>
    <request name="create_pool">
      <arg name="id" type="new_id" interface="wl_shm_pool"/>
      <arg name="fd" type="fd"/>
      <arg name="size" type="int"/>
    </request>
    <event name="format">
      <arg name="format" type="uint" enum="format"/>
    </event>
    <request name="release" type="destructor" since="2"/>
  </interface>
  <interface name="wl_buffer" version="1">
    <request name="destroy" type="destructor"/>
    <event name="release"/>
  </interface>
  <interface name="wl_data_offer" version="3">
    <enum name="error">
      <entry name="invalid_finish" value="0"/>
      <entry name="invalid_action_mask" value="1"/>
      <entry name="invalid_action" value="2"/>
      <entry name="invalid_offer" value="3"/>
    </enum>
    <request name="accept">
      <arg name="serial" type="uint"/>
      <arg name="mime_type" type="string" allow-null="true"/>
    </request>
    <request name="receive">
      <arg name="mime_type" type="string"/>
      <arg name="fd" type="fd"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="offer">
      <arg name="mime_type" type="string"/>
    </event>
    <request name="finish" since="3"/>
    <request name="set_actions" since="3">
      <arg name="dnd_actions" type="uint" enum="wl_data_device_manager.dnd_action"/>
      <arg name="preferred_action" type="uint" enum="wl_data_device_manager.dnd_action"/>
    </request>
    <event name="source_actions" since="3">
      <arg name="source_actions" type="uint" enum="wl_data_device_manager.dnd_action"/>
    </event>
    <event name="action" since="3">
      <arg name="dnd_action" type="uint" enum="wl_data_device_manager.dnd_action"/>
    </event>
  </interface>
  <interface name="wl_data_source" version="3">
    <enum name="error">
      <entry name="invalid_action_mask" value="0"/>
      <entry name="invalid_source" value="1"/>
    </enum>
    <request name="offer">
      <arg name="mime_type" type="string"/>
    </request>
    <request name="destroy" type="destructor"/>
    <event name="target">
      <arg name="mime_type" type="string" allow-null="true"/>
    </event>
    <event name="send">
      <arg name="mime_type" type="string"/>
      <arg name="fd" type="fd"/>
    </event>
    <event name="cancelled"/>
    <request name="set_actions" since="3">
      <arg name="dnd_actions" type="uint" enum="wl_data_device_manager.dnd_action"/>
    </request>
    <event name="dnd_drop_performed" since="3"/>
    <event name="dnd_finished" since="3"/>
    <event name="action" since="3">
      <arg name="dnd_action" type="uint" enum="wl_data_device_manager.dnd_action"/>
    </event>
  </interface>
  <interface name="wl_data_device" version="3">
    <enum name="error">
      <entry name="role" value="0"/>
      <entry name="used_source" value="1"/>
    </enum>
    <request name="start_drag">
      <arg name="source" type="object" interface="wl_data_source" allow-null="true"/>
      <arg name="origin" type="object" interface="wl_surface"/>
      <arg name="icon" type="object" interface="wl_surface" allow-null="true"/>
      <arg name="serial" type="uint"/>
    </request>
    <request name="set_selection">
      <arg name="source" type="object" interface="wl_data_source" allow-null="true"/>
      <arg name="serial" type="uint"/>
    </request>
    <event name="data_offer">
      <arg name="id" type="new_id" interface="wl_data_offer"/>
    </event>
    <event name="enter">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
      <arg name="id" type="object" interface="wl_data_offer" allow-null="true"/>
    </event>
    <event name="leave"/>
    <event name="motion">
      <arg name="time" type="uint"/>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </event>
    <event name="drop"/>
    <event name="selection">
      <arg name="id" type="object" interface="wl_data_offer" allow-null="true"/>
    </event>
    <request name="release" type="destructor" since="2"/>
  </interface>
  <interface name="wl_data_device_manager" version="3">
    <request name="create_data_source">
      <arg name="id" type="new_id" interface="wl_data_source"/>
    </request>
    <request name="get_data_device">
      <arg name="id" type="new_id" interface="wl_data_device"/>
      <arg name="seat" type="object" interface="wl_seat"/>
    </request>
    <enum name="dnd_action" bitfield="true" since="3">
      <entry name="none" value="0"/>
      <entry name="copy" value="1"/>
      <entry name="move" value="2"/>
      <entry name="ask" value="4"/>
    </enum>
  </interface>
  <interface name="wl_surface" version="6">
    <enum name="error">
      <entry name="invalid_scale" value="0"/>
      <entry name="invalid_transform" value="1"/>
      <entry name="invalid_size" value="2"/>
      <entry name="invalid_offset" value="3"/>
      <entry name="defunct_role_object" value="4"/>
    </enum>
    <request name="destroy" type="destructor"/>
    <request name="attach">
      <arg name="buffer" type="object" interface="wl_buffer" allow-null="true"/>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
    </request>
    <request name="damage">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>
    <request name="frame">
      <arg name="callback" type="new_id" interface="wl_callback"/>
    </request>
    <request name="set_opaque_region">
      <arg name="region" type="object" interface="wl_region" allow-null="true"/>
    </request>
    <request name="set_input_region">
      <arg name="region" type="object" interface="wl_region" allow-null="true"/>
    </request>
    <request name="commit"/>
    <event name="enter">
      <arg name="output" type="object" interface="wl_output"/>
    </event>
    <event name="leave">
      <arg name="output" type="object" interface="wl_output"/>
    </event>
    <request name="set_buffer_transform" since="2">
      <arg name="transform" type="int" enum="wl_output.transform"/>
    </request>
    <request name="set_buffer_scale" since="3">
      <arg name="scale" type="int"/>
    </request>
    <request name="damage_buffer" since="4">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>
    <request name="offset" since="5">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
    </request>
    <event name="preferred_buffer_scale" since="6">
      <arg name="factor" type="int"/>
    </event>
    <event name="preferred_buffer_transform" since="6">
      <arg name="transform" type="uint" enum="wl_output.transform"/>
    </event>
  </interface>
  <interface name="wl_seat" version="9">
    <enum name="capability" bitfield="true">
      <entry name="pointer" value="1"/>
      <entry name="keyboard" value="2"/>
      <entry name="touch" value="4"/>
    </enum>
    <enum name="error">
      <entry name="missing_capability" value="0"/>
    </enum>
    <event name="capabilities">
      <arg name="capabilities" type="uint" enum="capability"/>
    </event>
    <request name="get_pointer">
      <arg name="id" type="new_id" interface="wl_pointer"/>
    </request>
    <request name="get_keyboard">
      <arg name="id" type="new_id" interface="wl_keyboard"/>
    </request>
    <request name="get_touch">
      <arg name="id" type="new_id" interface="wl_touch"/>
    </request>
    <event name="name" since="2">
      <arg name="name" type="string"/>
    </event>
    <request name="release" type="destructor" since="5"/>
  </interface>
  <interface name="wl_pointer" version="9">
    <enum name="error">
      <entry name="role" value="0"/>
    </enum>
    <request name="set_cursor">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface" allow-null="true"/>
      <arg name="hotspot_x" type="int"/>
      <arg name="hotspot_y" type="int"/>
    </request>
    <event name="enter">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="surface_x" type="fixed"/>
      <arg name="surface_y" type="fixed"/>
    </event>
    <event name="leave">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </event>
    <event name="motion">
      <arg name="time" type="uint"/>
      <arg name="surface_x" type="fixed"/>
      <arg name="surface_y" type="fixed"/>
    </event>
    <enum name="button_state">
      <entry name="released" value="0"/>
      <entry name="pressed" value="1"/>
    </enum>
    <event name="button">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="button" type="uint"/>
      <arg name="state" type="uint" enum="button_state"/>
    </event>
    <enum name="axis">
      <entry name="vertical_scroll" value="0"/>
      <entry name="horizontal_scroll" value="1"/>
    </enum>
    <event name="axis">
      <arg name="time" type="uint"/>
      <arg name="axis" type="uint" enum="axis"/>
      <arg name="value" type="fixed"/>
    </event>
    <request name="release" type="destructor" since="3"/>
    <event name="frame" since="5"/>
    <enum name="axis_source">
      <entry name="wheel" value="0"/>
      <entry name="finger" value="1"/>
      <entry name="continuous" value="2"/>
      <entry name="wheel_tilt" value="3" since="6"/>
    </enum>
    <event name="axis_source" since="5">
      <arg name="axis_source" type="uint" enum="axis_source"/>
    </event>
    <event name="axis_stop" since="5">
      <arg name="time" type="uint"/>
      <arg name="axis" type="uint" enum="axis"/>
    </event>
    <event name="axis_discrete" since="5">
      <arg name="axis" type="uint" enum="axis"/>
      <arg name="discrete" type="int"/>
    </event>
    <event name="axis_value120" since="8">
      <arg name="axis" type="uint" enum="axis"/>
      <arg name="value120" type="int"/>
    </event>
    <enum name="axis_relative_direction">
      <entry name="identical" value="0"/>
      <entry name="inverted" value="1"/>
    </enum>
    <event name="axis_relative_direction" since="9">
      <arg name="axis" type="uint" enum="axis"/>
      <arg name="direction" type="uint" enum="axis_relative_direction"/>
    </event>
  </interface>
  <interface name="wl_keyboard" version="9">
    <enum name="keymap_format">
      <entry name="no_keymap" value="0"/>
      <entry name="xkb_v1" value="1"/>
    </enum>
    <event name="keymap">
      <arg name="format" type="uint" enum="keymap_format"/>
      <arg name="fd" type="fd"/>
      <arg name="size" type="uint"/>
    </event>
    <event name="enter">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="keys" type="array"/>
    </event>
    <event name="leave">
      <arg name="serial" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </event>
    <enum name="key_state">
      <entry name="released" value="0"/>
      <entry name="pressed" value="1"/>
    </enum>
    <event name="key">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="key" type="uint"/>
      <arg name="state" type="uint" enum="key_state"/>
    </event>
    <event name="modifiers">
      <arg name="serial" type="uint"/>
      <arg name="mods_depressed" type="uint"/>
      <arg name="mods_latched" type="uint"/>
      <arg name="mods_locked" type="uint"/>
      <arg name="group" type="uint"/>
    </event>
    <request name="release" type="destructor" since="3"/>
    <event name="repeat_info" since="4">
      <arg name="rate" type="int"/>
      <arg name="delay" type="int"/>
    </event>
  </interface>
  <interface name="wl_touch" version="9">
    <event name="down">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="id" type="int"/>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </event>
    <event name="up">
      <arg name="serial" type="uint"/>
      <arg name="time" type="uint"/>
      <arg name="id" type="int"/>
    </event>
    <event name="motion">
      <arg name="time" type="uint"/>
      <arg name="id" type="int"/>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </event>
    <event name="frame"/>
    <event name="cancel"/>
    <request name="release" type="destructor" since="3"/>
    <event name="shape" since="6">
      <arg name="id" type="int"/>
      <arg name="major" type="fixed"/>
      <arg name="minor" type="fixed"/>
    </event>
    <event name="orientation" since="6">
      <arg name="id" type="int"/>
      <arg name="orientation" type="fixed"/>
    </event>
  </interface>
  <interface name="wl_output" version="4">
    <enum name="subpixel">
      <entry name="unknown" value="0"/>
      <entry name="none" value="1"/>
      <entry name="horizontal_rgb" value="2"/>
      <entry name="horizontal_bgr" value="3"/>
      <entry name="vertical_rgb" value="4"/>
      <entry name="vertical_bgr" value="5"/>
    </enum>
    <enum name="transform">
      <entry name="normal" value="0"/>
      <entry name="90" value="1"/>
      <entry name="180" value="2"/>
      <entry name="270" value="3"/>
      <entry name="flipped" value="4"/>
      <entry name="flipped_90" value="5"/>
      <entry name="flipped_180" value="6"/>
      <entry name="flipped_270" value="7"/>
    </enum>
    <event name="geometry">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="physical_width" type="int"/>
      <arg name="physical_height" type="int"/>
      <arg name="subpixel" type="int" enum="subpixel"/>
      <arg name="make" type="string"/>
      <arg name="model" type="string"/>
      <arg name="transform" type="int" enum="transform"/>
    </event>
    <enum name="mode" bitfield="true">
      <entry name="current" value="0x1"/>
      <entry name="preferred" value="0x2"/>
    </enum>
    <event name="mode">
      <arg name="flags" type="uint" enum="mode"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
      <arg name="refresh" type="int"/>
    </event>
    <event name="done" since="2"/>
    <event name="scale" since="2">
      <arg name="factor" type="int"/>
    </event>
    <request name="release" type="destructor" since="3"/>
    <event name="name" since="4">
      <arg name="name" type="string"/>
    </event>
    <event name="description" since="4">
      <arg name="description" type="string"/>
    </event>
  </interface>
  <interface name="wl_region" version="1">
    <request name="destroy" type="destructor"/>
    <request name="add">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>
    <request name="subtract">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>
  </interface>
  <interface name="wl_subcompositor" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="bad_surface" value="0"/>
      <entry name="bad_parent" value="1"/>
    </enum>
    <request name="get_subsurface">
      <arg name="id" type="new_id" interface="wl_subsurface"/>
      <arg name="surface" type="object" interface="wl_surface"/>
      <arg name="parent" type="object" interface="wl_surface"/>
    </request>
  </interface>
  <interface name="wl_subsurface" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="bad_surface" value="0"/>
    </enum>
    <request name="set_position">
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
    </request>
    <request name="place_above">
      <arg name="sibling" type="object" interface="wl_surface"/>
    </request>
    <request name="place_below">
      <arg name="sibling" type="object" interface="wl_surface"/>
    </request>
    <request name="set_sync"/>
    <request name="set_desync"/>
  </interface>
</protocol>
