// Written by `bun run dist`. Do not edit.
/// <reference types="bun-types" />
/// <reference lib="esnext" />
import { AnyModel, BulkReadOptions, BulkWrite, EntityManager, Row, RowsPlan } from "./shared.js";
import { DataFrame, LazyDataFrame } from "nodejs-polars";
type Frame = DataFrame | LazyDataFrame;
declare function read<Of extends AnyModel>(em: EntityManager, model: Of, options?: BulkReadOptions<NoInfer<Row<Of>>, keyof Row<Of> & string>): Promise<DataFrame>;
declare function read(em: EntityManager, model: string, options?: BulkReadOptions): Promise<DataFrame>;
/** The bulk calls, for Polars frames. They take the same options, and give the same results. */
export declare const frames: {
  /**
   * Adds the rows of a DataFrame or LazyFrame, by the model's own rules.
   *
   * @example
   * await frames.create(em, ProductModel, pl.scanParquet("products.parquet"), { partial: true });
   */
  create: BulkWrite<Frame>;
  /** Changes stored rows, in only the columns that the frame has. */
  update: BulkWrite<Frame>;
  /** Changes the rows that exist, and adds the others. */
  upsert: BulkWrite<Frame>;
  /**
   * Reads rows into a frame whose columns have the model's types.
   *
   * @example
   * const sales = await frames.read(em, InvoiceModel, { fields: ["country", "total"] });
   */
  read: typeof read;
};
type Frames<Plan> = { -readonly [Name in keyof Plan]: DataFrame; };
/**
 * The test kit's `mockRows`, with each table as a frame.
 *
 * @example
 * const { orders, items } = mockFrames({ orders: { model: OrderModel, count: 3 }, items: { model: ItemModel, count: 9 } });
 */
export declare function mockFrames<const Plan extends RowsPlan>(plan: Plan): Frames<Plan>;
/** Copies of mocked frames with new values, but the same ids and foreign keys. */
export declare function refreshFrames<const Plan extends RowsPlan>(plan: Plan, frames: Frames<Plan>): Frames<Plan>;
export {};