<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, linux-drm-syncobj-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2016 The Chromium Authors.
  SPDX-FileCopyrightText: 2017 Intel Corporation
  SPDX-FileCopyrightText: 2018 Collabora, Ltd
  SPDX-FileCopyrightText: 2021 Simon Ser
  SPDX-License-Identifier: MIT
-->
<protocol name="linux_drm_syncobj_v1">
  <interface name="wp_linux_drm_syncobj_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="surface_exists" value="0"/>
      <entry name="invalid_timeline" value="1"/>
    </enum>
    <request name="get_surface">
      <arg name="id" type="new_id" interface="wp_linux_drm_syncobj_surface_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <request name="import_timeline">
      <arg name="id" type="new_id" interface="wp_linux_drm_syncobj_timeline_v1"/>
      <arg name="fd" type="fd"/>
    </request>
  </interface>
  <interface name="wp_linux_drm_syncobj_timeline_v1" version="1">
    <request name="destroy" type="destructor"/>
  </interface>
  <interface name="wp_linux_drm_syncobj_surface_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="no_surface" value="1"/>
      <entry name="unsupported_buffer" value="2"/>
      <entry name="no_buffer" value="3"/>
      <entry name="no_acquire_point" value="4"/>
      <entry name="no_release_point" value="5"/>
      <entry name="conflicting_points" value="6"/>
    </enum>
    <request name="set_acquire_point">
      <arg name="timeline" type="object" interface="wp_linux_drm_syncobj_timeline_v1"/>
      <arg name="point_hi" type="uint"/>
      <arg name="point_lo" type="uint"/>
    </request>
    <request name="set_release_point">
      <arg name="timeline" type="object" interface="wp_linux_drm_syncobj_timeline_v1"/>
      <arg name="point_hi" type="uint"/>
      <arg name="point_lo" type="uint"/>
    </request>
  </interface>
</protocol>
