<?xml version="1.0" encoding="UTF-8"?>
<!--
  Source: wayland-protocols, color-management-v1.xml. Only the wire signatures are kept.
  SPDX-FileCopyrightText: 2019 Sebastian Wick
  SPDX-FileCopyrightText: 2019 Erwin Burema
  SPDX-FileCopyrightText: 2020 AMD
  SPDX-FileCopyrightText: 2020-2024 Collabora, Ltd.
  SPDX-FileCopyrightText: 2024 Xaver Hugl
  SPDX-FileCopyrightText: 2022-2025 Red Hat, Inc.
  SPDX-License-Identifier: MIT
-->
<protocol name="color_management_v1">
  <interface name="wp_color_manager_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="unsupported_feature" value="0"/>
      <entry name="surface_exists" value="1"/>
    </enum>
    <enum name="render_intent">
      <entry name="perceptual" value="0"/>
      <entry name="relative" value="1"/>
      <entry name="saturation" value="2"/>
      <entry name="absolute" value="3"/>
      <entry name="relative_bpc" value="4"/>
    </enum>
    <enum name="feature">
      <entry name="icc_v2_v4" value="0"/>
      <entry name="parametric" value="1"/>
      <entry name="set_primaries" value="2"/>
      <entry name="set_tf_power" value="3"/>
      <entry name="set_luminances" value="4"/>
      <entry name="set_mastering_display_primaries" value="5"/>
      <entry name="extended_target_volume" value="6"/>
      <entry name="windows_scrgb" value="7"/>
    </enum>
    <enum name="primaries">
      <entry name="srgb" value="1"/>
      <entry name="pal_m" value="2"/>
      <entry name="pal" value="3"/>
      <entry name="ntsc" value="4"/>
      <entry name="generic_film" value="5"/>
      <entry name="bt2020" value="6"/>
      <entry name="cie1931_xyz" value="7"/>
      <entry name="dci_p3" value="8"/>
      <entry name="display_p3" value="9"/>
      <entry name="adobe_rgb" value="10"/>
    </enum>
    <enum name="transfer_function">
      <entry name="bt1886" value="1"/>
      <entry name="gamma22" value="2"/>
      <entry name="gamma28" value="3"/>
      <entry name="st240" value="4"/>
      <entry name="ext_linear" value="5"/>
      <entry name="log_100" value="6"/>
      <entry name="log_316" value="7"/>
      <entry name="xvycc" value="8"/>
      <entry name="srgb" value="9"/>
      <entry name="ext_srgb" value="10"/>
      <entry name="st2084_pq" value="11"/>
      <entry name="st428" value="12"/>
      <entry name="hlg" value="13"/>
    </enum>
    <request name="get_output">
      <arg name="id" type="new_id" interface="wp_color_management_output_v1"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
    <request name="get_surface">
      <arg name="id" type="new_id" interface="wp_color_management_surface_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <request name="get_surface_feedback">
      <arg name="id" type="new_id" interface="wp_color_management_surface_feedback_v1"/>
      <arg name="surface" type="object" interface="wl_surface"/>
    </request>
    <request name="create_icc_creator">
      <arg name="obj" type="new_id" interface="wp_image_description_creator_icc_v1"/>
    </request>
    <request name="create_parametric_creator">
      <arg name="obj" type="new_id" interface="wp_image_description_creator_params_v1"/>
    </request>
    <request name="create_windows_scrgb">
      <arg name="image_description" type="new_id" interface="wp_image_description_v1"/>
    </request>
    <event name="supported_intent">
      <arg name="render_intent" type="uint" enum="render_intent"/>
    </event>
    <event name="supported_feature">
      <arg name="feature" type="uint" enum="feature"/>
    </event>
    <event name="supported_tf_named">
      <arg name="tf" type="uint" enum="transfer_function"/>
    </event>
    <event name="supported_primaries_named">
      <arg name="primaries" type="uint" enum="primaries"/>
    </event>
    <event name="done"/>
  </interface>
  <interface name="wp_color_management_output_v1" version="1">
    <request name="destroy" type="destructor"/>
    <event name="image_description_changed"/>
    <request name="get_image_description">
      <arg name="image_description" type="new_id" interface="wp_image_description_v1"/>
    </request>
  </interface>
  <interface name="wp_color_management_surface_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="render_intent" value="0"/>
      <entry name="image_description" value="1"/>
      <entry name="inert" value="2"/>
    </enum>
    <request name="set_image_description">
      <arg name="image_description" type="object" interface="wp_image_description_v1"/>
      <arg name="render_intent" type="uint" enum="wp_color_manager_v1.render_intent"/>
    </request>
    <request name="unset_image_description"/>
  </interface>
  <interface name="wp_color_management_surface_feedback_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="inert" value="0"/>
      <entry name="unsupported_feature" value="1"/>
    </enum>
    <event name="preferred_changed">
      <arg name="identity" type="uint"/>
    </event>
    <request name="get_preferred">
      <arg name="image_description" type="new_id" interface="wp_image_description_v1"/>
    </request>
    <request name="get_preferred_parametric">
      <arg name="image_description" type="new_id" interface="wp_image_description_v1"/>
    </request>
  </interface>
  <interface name="wp_image_description_creator_icc_v1" version="1">
    <enum name="error">
      <entry name="incomplete_set" value="0"/>
      <entry name="already_set" value="1"/>
      <entry name="bad_fd" value="2"/>
      <entry name="bad_size" value="3"/>
      <entry name="out_of_file" value="4"/>
    </enum>
    <request name="create" type="destructor">
      <arg name="image_description" type="new_id" interface="wp_image_description_v1"/>
    </request>
    <request name="set_icc_file">
      <arg name="icc_profile" type="fd"/>
      <arg name="offset" type="uint"/>
      <arg name="length" type="uint"/>
    </request>
  </interface>
  <interface name="wp_image_description_creator_params_v1" version="1">
    <enum name="error">
      <entry name="incomplete_set" value="0"/>
      <entry name="already_set" value="1"/>
      <entry name="unsupported_feature" value="2"/>
      <entry name="invalid_tf" value="3"/>
      <entry name="invalid_primaries_named" value="4"/>
      <entry name="invalid_luminance" value="5"/>
    </enum>
    <request name="create" type="destructor">
      <arg name="image_description" type="new_id" interface="wp_image_description_v1"/>
    </request>
    <request name="set_tf_named">
      <arg name="tf" type="uint" enum="wp_color_manager_v1.transfer_function"/>
    </request>
    <request name="set_tf_power">
      <arg name="eexp" type="uint"/>
    </request>
    <request name="set_primaries_named">
      <arg name="primaries" type="uint" enum="wp_color_manager_v1.primaries"/>
    </request>
    <request name="set_primaries">
      <arg name="r_x" type="int"/>
      <arg name="r_y" type="int"/>
      <arg name="g_x" type="int"/>
      <arg name="g_y" type="int"/>
      <arg name="b_x" type="int"/>
      <arg name="b_y" type="int"/>
      <arg name="w_x" type="int"/>
      <arg name="w_y" type="int"/>
    </request>
    <request name="set_luminances">
      <arg name="min_lum" type="uint"/>
      <arg name="max_lum" type="uint"/>
      <arg name="reference_lum" type="uint"/>
    </request>
    <request name="set_mastering_display_primaries">
      <arg name="r_x" type="int"/>
      <arg name="r_y" type="int"/>
      <arg name="g_x" type="int"/>
      <arg name="g_y" type="int"/>
      <arg name="b_x" type="int"/>
      <arg name="b_y" type="int"/>
      <arg name="w_x" type="int"/>
      <arg name="w_y" type="int"/>
    </request>
    <request name="set_mastering_luminance">
      <arg name="min_lum" type="uint"/>
      <arg name="max_lum" type="uint"/>
    </request>
    <request name="set_max_cll">
      <arg name="max_cll" type="uint"/>
    </request>
    <request name="set_max_fall">
      <arg name="max_fall" type="uint"/>
    </request>
  </interface>
  <interface name="wp_image_description_v1" version="1">
    <request name="destroy" type="destructor"/>
    <enum name="error">
      <entry name="not_ready" value="0"/>
      <entry name="no_information" value="1"/>
    </enum>
    <enum name="cause">
      <entry name="low_version" value="0"/>
      <entry name="unsupported" value="1"/>
      <entry name="operating_system" value="2"/>
      <entry name="no_output" value="3"/>
    </enum>
    <event name="failed">
      <arg name="cause" type="uint" enum="cause"/>
      <arg name="msg" type="string"/>
    </event>
    <event name="ready">
      <arg name="identity" type="uint"/>
    </event>
    <request name="get_information">
      <arg name="information" type="new_id" interface="wp_image_description_info_v1"/>
    </request>
  </interface>
  <interface name="wp_image_description_info_v1" version="1">
    <event name="done" type="destructor"/>
    <event name="icc_file">
      <arg name="icc" type="fd"/>
      <arg name="icc_size" type="uint"/>
    </event>
    <event name="primaries">
      <arg name="r_x" type="int"/>
      <arg name="r_y" type="int"/>
      <arg name="g_x" type="int"/>
      <arg name="g_y" type="int"/>
      <arg name="b_x" type="int"/>
      <arg name="b_y" type="int"/>
      <arg name="w_x" type="int"/>
      <arg name="w_y" type="int"/>
    </event>
    <event name="primaries_named">
      <arg name="primaries" type="uint" enum="wp_color_manager_v1.primaries"/>
    </event>
    <event name="tf_power">
      <arg name="eexp" type="uint"/>
    </event>
    <event name="tf_named">
      <arg name="tf" type="uint" enum="wp_color_manager_v1.transfer_function"/>
    </event>
    <event name="luminances">
      <arg name="min_lum" type="uint"/>
      <arg name="max_lum" type="uint"/>
      <arg name="reference_lum" type="uint"/>
    </event>
    <event name="target_primaries">
      <arg name="r_x" type="int"/>
      <arg name="r_y" type="int"/>
      <arg name="g_x" type="int"/>
      <arg name="g_y" type="int"/>
      <arg name="b_x" type="int"/>
      <arg name="b_y" type="int"/>
      <arg name="w_x" type="int"/>
      <arg name="w_y" type="int"/>
    </event>
    <event name="target_luminance">
      <arg name="min_lum" type="uint"/>
      <arg name="max_lum" type="uint"/>
    </event>
    <event name="target_max_cll">
      <arg name="max_cll" type="uint"/>
    </event>
    <event name="target_max_fall">
      <arg name="max_fall" type="uint"/>
    </event>
  </interface>
</protocol>
