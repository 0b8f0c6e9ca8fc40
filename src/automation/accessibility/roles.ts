/** AT-SPI's roles and states, and the ARIA roles that they stand for. */

/** The roles that the code tells apart, by their numbers in AT-SPI. */
export const Role = {
  alert: 2,
  comboBox: 11,
  dialog: 16,
  list: 31,
  menu: 33,
  menuItem: 35,
  pageTab: 37,
  panel: 39,
  passwordText: 40,
  popupMenu: 41,
  scrollBar: 48,
  scrollPane: 49,
  table: 55,
  tableCell: 56,
  toggleButton: 62,
  tree: 65,
  treeTable: 66,
  viewport: 68,
  window: 69,
  entry: 79,
  documentWeb: 95,
  listBox: 98,
  landmark: 110,
  static: 116,
} as const;

/** The bits of a state set. */
export const STATES = {
  active: 1,
  busy: 3,
  checked: 4,
  editable: 7,
  expanded: 10,
  focused: 12,
  modal: 16,
  multiLine: 17,
  pressed: 20,
  selectable: 22,
  selected: 23,
  sensitive: 24,
  showing: 25,
  visible: 30,
  managesDescendants: 31,
  readOnly: 43,
} as const;

/** Each role that a test can ask for, with the AT-SPI roles that always mean it. All are ARIA's, but `text` and `window`. */
const ARIA = {
  alert: [2, 101, 102],
  alertdialog: [],
  application: [78],
  article: [109],
  banner: [71],
  blockquote: [105],
  button: [43, 62, 129],
  caption: [81],
  cell: [56],
  checkbox: [7],
  columnheader: [10, 57],
  combobox: [11],
  complementary: [],
  contentinfo: [72],
  definition: [108, 123],
  deletion: [125],
  dialog: [9, 16, 19, 22],
  document: [82, 92, 93, 94, 95, 96],
  form: [87],
  generic: [],
  grid: [],
  gridcell: [],
  group: [99],
  heading: [83],
  img: [3, 26, 27],
  insertion: [126],
  link: [88],
  list: [31, 121],
  listbox: [98],
  listitem: [32],
  log: [111],
  main: [],
  marquee: [112],
  math: [113],
  menu: [33, 41],
  menubar: [34],
  menuitem: [35, 59],
  menuitemcheckbox: [8],
  menuitemradio: [45],
  meter: [103],
  navigation: [],
  note: [97],
  option: [],
  paragraph: [73],
  progressbar: [42],
  radio: [44],
  radiogroup: [],
  region: [110],
  row: [90],
  rowheader: [47, 58],
  scrollbar: [48],
  search: [],
  searchbox: [],
  separator: [50],
  slider: [15, 51],
  spinbutton: [52],
  status: [54],
  subscript: [119],
  superscript: [120],
  switch: [130],
  tab: [37],
  table: [55],
  tablist: [38],
  tabpanel: [],
  term: [122],
  text: [1, 29, 116],
  textbox: [40, 60, 61, 79],
  timer: [115],
  toolbar: [63],
  tooltip: [64],
  tree: [65],
  treegrid: [66],
  treeitem: [91],
  window: [23, 69],
} as const satisfies Record<string, readonly number[]>;

export type AriaRole = keyof typeof ARIA;
export const ARIA_ROLES = Object.keys(ARIA) as AriaRole[];

const byNumber = new Map<number, AriaRole>(
  ARIA_ROLES.flatMap((name) => ARIA[name].map((role) => [role, name] as const)),
);

export function ariaRoleOf(role: number): AriaRole {
  return byNumber.get(role) ?? 'generic';
}

/** The roles whose name is the text that they show. */
export const NAMED_BY_CONTENT: ReadonlySet<string> = new Set(
  `button caption cell checkbox columnheader gridcell heading link listitem menuitem menuitemcheckbox menuitemradio
  option radio row rowheader switch tab text tooltip treeitem`.split(/\s+/),
);
