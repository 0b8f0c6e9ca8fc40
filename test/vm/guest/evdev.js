// The kernel's input codes, and the devices that devices.js can make of them.
export const EV = { SYN: 0, KEY: 1, ABS: 3, SW: 5, LED: 17 };
export const ABS = { X: 0, Y: 1, SLOT: 47, MT_X: 53, MT_Y: 54, TOOL_TYPE: 55, TRACKING_ID: 57 };
export const BTN = {
  LEFT: 0x110,
  RIGHT: 0x111,
  PEN: 0x140,
  FINGER: 0x145,
  TOUCH: 0x14a,
  STYLUS: 0x14b,
  DOUBLETAP: 0x14d,
  TRIPLETAP: 0x14e,
};
const [POINTER, DIRECT] = [0, 1];

/** Each axis has its maximum, and its units for a millimetre. All are 100 mm long. */
const LENGTH = [999, 10];
const plane = { [ABS.X]: LENGTH, [ABS.Y]: LENGTH };
const fingers = {
  ...plane,
  [ABS.SLOT]: [4],
  [ABS.MT_X]: LENGTH,
  [ABS.MT_Y]: LENGTH,
  [ABS.TRACKING_ID]: [0xffff],
};

export const DEVICES = {
  keyboard: { KEY: Array.from({ length: 88 }, (_, index) => index + 1), LED: [0, 1, 2] },
  touchscreen: { properties: [DIRECT], KEY: [BTN.TOUCH], axes: { ...fingers, [ABS.TOOL_TYPE]: [2] } },
  touchpad: {
    properties: [POINTER],
    KEY: [BTN.LEFT, BTN.RIGHT, BTN.FINGER, BTN.TOUCH, BTN.DOUBLETAP, BTN.TRIPLETAP],
    axes: fingers,
  },
  pen: { properties: [DIRECT], KEY: [BTN.PEN, BTN.TOUCH, BTN.STYLUS], axes: plane },
  lid: { SW: [0] },
};
