<?xml version="1.0" encoding="UTF-8"?>
<!-- Wire signatures from the wayland-protocols project. -->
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
