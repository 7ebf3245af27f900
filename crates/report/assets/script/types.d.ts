// The data that the page carries, as src/figure and src/page serialise it.

type Xy = [number, number];
type Xyz = [number, number, number];
/** Left, top, right and bottom. */
type Rectangle = [number, number, number, number];

interface Axis {
  label: string;
  unit: string;
  range: Xy;
  limits?: Xy;
  log?: boolean;
  names?: string[];
}

interface Style {
  colour: string;
  width: number;
  dash?: string;
  fill?: string;
  opacity?: number;
  marker?: [string, number];
}

interface Mark {
  at: Xy;
  name?: string;
  value?: number;
  links?: number[];
  tap?: number;
}

interface Curve {
  start: number;
  step: number;
  decimals: number;
  changes: (number | null)[];
}

interface Layer {
  name?: string;
  style: Style;
  curve?: Curve;
  lines?: Xy[][];
  points?: Mark[];
  stems?: Mark[];
}

interface Figure {
  id: string;
  title: string;
  caption: string;
  shape: "chart" | "plan" | "sketch";
  x: Axis;
  y: Axis;
  colour_bar: Axis | null;
  layers: Layer[];
  labels?: Label[];
}

/** The name of a mark. From each scale in pixels per metre on, it has this offset and anchor, or no room. */
interface Label {
  text: string;
  at: Xy;
  places: [number, [Xy, "start" | "middle" | "end"] | null][];
}

/** A figure laid out. A plan's axes are widened to one scale. */
interface Layout {
  figure: Figure;
  frame: Rectangle;
  /** The id of the path that clips to the frame. */
  clip: string;
  x: Axis;
  y: Axis;
  place(point: Xy): Xy;
}

interface PlacedMark {
  mark: Mark;
  at: Xy;
  radius: number;
  series: string;
}

interface Table {
  columns: { title: string; unit: string; is_text: boolean }[];
  rows: { cells: string[] }[];
}

interface Tap {
  /** Its side, delay and level. */
  cells: string[];
  remark?: string;
  paths: number[];
  /** Where the reflector of an unexplained echo could be. */
  locus?: Xy[];
}

interface LinkPath {
  arrival: string;
  route: string;
  short?: string;
  strength: number;
  points: Xyz[];
}

interface Link {
  stem: string;
  summary: string;
  warnings: string[];
  table: Table;
  charts: Figure[];
  taps: Tap[];
  strongest_tap: number | null;
  geometry: { storey: number; plan: Figure; ends: [Xyz, Xyz]; box: [Xyz, Xyz]; paths: LinkPath[] } | null;
}

interface Page {
  theme: {
    markers: Record<string, string>;
    shades: string[];
    ink: string;
    grid: string;
    alert: string;
    strengths: [string, Style][];
    floor: Style;
    wall: Style;
  };
  figures: Figure[];
  storeys: { height_m: number; layers: Layer[]; floors: Xyz[][]; walls: Xyz[][] }[];
  /** For each link, the number of its transmitter. */
  transmitters: number[];
}
