// The outlines of the counties: the US Census Bureau's, in the public domain, as us-atlas simplifies them.
import Flatbush from 'flatbush';
import { feature, merge } from 'topojson-client';
import type { GeometryCollection, MultiPolygon, Polygon, Topology } from 'topojson-specification';
import { widened, type Point } from './ring.ts';
import { sameCodesOverlap } from './same.ts';
import { boxMovedEast, lineShape, polygonShape, shapesMeet, TURNS, type Shape } from './shape.ts';
import { successorsOf } from './ugc.ts';

/** How far a simplified county line is taken to stray from the true one, in kilometres. */
const LINE_MARGIN = 2;
/** The same for a shape that is on no county at all, since the outlines leave out small islands. */
const ISLAND_MARGIN = 30;
/** The outlines' corners are rounded to about 300 m, so a gap of less than this may be none. */
const NO_GAP = 0.5;

/** SAME codes of counties, in order. */
export interface Footprint {
  /** Their outlines meet the shapes. */
  under: string[];
  /** Their outlines do not, but by so little that the true ones may. */
  beside: string[];
}

type Atlas = Topology<{ counties: GeometryCollection }>;
type Outline = Polygon | MultiPolygon;

export class Counties {
  private readonly atlas: Atlas;
  private readonly outlines = new Map<string, Outline>();
  private readonly pieces: { code: string; shape: Shape }[] = [];
  private readonly index: Flatbush;
  private readonly footprints = new WeakMap<readonly Shape[], Footprint>();

  constructor(atlas: Atlas) {
    this.atlas = atlas;
    for (const outline of atlas.objects.counties.geometries as Outline[]) {
      const { geometry } = feature(atlas, outline) as GeoJSON.Feature<GeoJSON.Polygon | GeoJSON.MultiPolygon>;
      const shapes = shapesOf(geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates);
      for (const code of successorsOf(`0${String(outline.id)}`)) {
        this.outlines.set(code, outline);
        for (const shape of shapes) this.pieces.push({ code, shape });
      }
    }
    this.index = new Flatbush(this.pieces.length);
    for (const { shape } of this.pieces) this.index.add(...shape.outline.box);
    this.index.finish();
  }

  /** Whether the place of a SAME code has an outline. */
  has(code: string): boolean {
    return this.outlinesIn(code).length > 0;
  }

  /** The ground of some SAME codes, with no lines between neighbours. A part of a county stands for the whole. */
  groundOf(codes: readonly string[]): Shape[] {
    const outlines = new Set([...new Set(codes)].flatMap((code) => this.outlinesIn(code)));
    return shapesOf(merge(this.atlas, [...outlines]).coordinates);
  }

  /** Remembered for as long as the list is, so a filter's is worked out once, and an alert's once for all filters. */
  footprintOf(shapes: readonly Shape[]): Footprint {
    const known = this.footprints.get(shapes);
    if (known) return known;
    const [under, near] = [new Set<string>(), new Set<string>()];
    for (const shape of shapes) {
      const met = this.within(shape, 0);
      for (const code of met) under.add(code);
      for (const code of this.within(shape, met.length > 0 ? LINE_MARGIN : ISLAND_MARGIN, under)) near.add(code);
    }
    const footprint = { under: [...under].sort(), beside: [...near].filter((code) => !under.has(code)).sort() };
    this.footprints.set(shapes, footprint);
    return footprint;
  }

  /**
   * The counties to alert for some shapes. A small shape by a county line may seem to be on the wrong side of it, so it
   * gets both counties. A county that a larger shape only comes near is not alerted as a whole for that.
   */
  toAlertFor(shapes: readonly Shape[]): { codes: string[]; leftOut: string[] } {
    const { under, beside } = this.footprintOf(shapes);
    const likely = new Set(
      beside.length > 0 ? shapes.flatMap((shape) => [...this.within(shape, NO_GAP), ...this.thatMayHold(shape)]) : [],
    );
    return {
      codes: [...under, ...beside.filter((code) => likely.has(code))],
      leftOut: beside.filter((code) => !likely.has(code)),
    };
  }

  /** The counties that are so close to every corner of a shape that all of it may truly lie in them. */
  private thatMayHold({ outline }: Shape): string[] {
    const around = (point: Point): string[] => this.within(lineShape([point]), LINE_MARGIN);
    let codes = around(outline.start);
    for (const point of outline.points)
      if (codes.length > 0) codes = around(point).filter((code) => codes.includes(code));
    return codes;
  }

  private within(shape: Shape, kilometres: number, except?: ReadonlySet<string>): string[] {
    const reach = widened(shape.outline.box, kilometres);
    const found = new Set<string>();
    for (const at of TURNS.flatMap((turn) => this.index.search(...boxMovedEast(reach, turn)))) {
      const { code, shape: piece } = this.pieces[at] as { code: string; shape: Shape };
      if (!found.has(code) && !except?.has(code) && shapesMeet(shape, piece, kilometres)) found.add(code);
    }
    return [...found];
  }

  private outlinesIn(code: string): Outline[] {
    const counties = code.endsWith('000')
      ? [...this.outlines.keys()].filter((county) => sameCodesOverlap(county, code))
      : successorsOf(`0${code.slice(1)}`);
    return counties.flatMap((county) => this.outlines.get(county) ?? []);
  }
}

function shapesOf(polygons: GeoJSON.Position[][][]): Shape[] {
  return (polygons as unknown as Point[][][]).filter((rings) => rings.length > 0).map(polygonShape);
}
