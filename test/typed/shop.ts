// Says every type explicitly, so it must behave the same with and without type metadata.
import {
  Action,
  Body,
  Controller,
  Param,
  Query,
  RequestHandler,
  type HTTPRequest,
  type Params,
} from 'koa-baton';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import * as is from 'class-validator';
import { z } from 'zod';

class Maker {
  @is.IsEmail() email!: string;
}

class Part {
  @is.IsInt() @is.Min(1) count!: number;
  @is.IsOptional() @is.ValidateNested({ each: true }) @Type(() => Part) parts?: Part[];
}

class Named {
  @Transform(({ value }) => value.trim()) @is.Length(2, 20) name!: string;
}

class Item extends Named {
  @is.IsNumber() price!: number;
  @is.IsBoolean() active: boolean = true;
  @is.IsOptional() @is.IsString({ each: true }) tags?: string[];
  @is.IsOptional() @is.IsDate() @Expose({ name: 'sold_on' }) soldOn?: Date;
  @is.IsOptional() @Type(() => Maker) maker?: Maker;
  @is.IsOptional() @is.ValidateNested({ each: true }) @Type(() => Part) parts?: Part[];
  @is.IsOptional() @is.IsObject() notes?: object;
  @Exclude() @is.IsOptional() @is.IsString() secret?: string;
  owner = 'shop';

  @is.Max(1000) get total(): number {
    return (this.price ?? 0) * 2;
  }
}

class Ball {
  @is.IsInt() size!: number;
}

class Shirt {
  @is.IsIn(['S', 'L']) fit!: string;
}

const subTypes = [
  { name: 'ball', value: Ball },
  { name: 'shirt', value: Shirt },
];

class Order {
  @Type(() => Object, { discriminator: { property: 'kind', subTypes } }) item!: Ball | Shirt;
}

class Filter {
  @is.IsInt() @is.Max(50) limit: number = 10;
  @is.IsOptional() @is.IsBoolean() active?: boolean;
  @Transform(({ value }) => value.split(',')) @is.IsInt({ each: true }) ids: number[] = [];
}

const Search = z.object({
  active: z.boolean().optional(),
  coerced: z.coerce.boolean().optional(),
  shouted: z.preprocess((text) => text === 'true', z.boolean()).optional(),
  limit: z.union([z.int().max(50), z.literal('all')]).default(10),
  code: z.string().optional(),
  ids: z.array(z.number()).optional(),
  range: z.object({ from: z.number() }).optional(),
});

const Review = z.object({
  stars: z.int().min(1).max(5),
  text: z.string().refine(async (text) => text !== 'spam', 'No spam, please'),
  get replies() {
    return z.array(Review).optional();
  },
});

class Reviews extends RequestHandler {
  @Action('GET show/$ID')
  show(@Param('ID', Number) id: number | null, @Param('Shelf', String) shelf: string) {
    return { id, shelf };
  }

  @Action('GET typo')
  typo(@Param('Shelve', String) shelf: string) {
    return shelf;
  }
}

export class Shop extends Controller {
  @Action('GET items/$ID<int>!', { returns: 'response' })
  show(@Param('ID') id: number, request: HTTPRequest) {
    return { id, method: request.method, link: this.link('show', { ID: id + 1 }) };
  }

  @Action('GET pages')
  @Action('GET pages/$Page!')
  page(@Param('Page', Number) page = 1) {
    return { page };
  }

  @Action('$Shelf!/$ID!/reviews', { returns: Reviews })
  reviews() {
    return new Reviews();
  }

  @Action('GET archive/$Year!/$Month')
  archive(
    @Param(Object) all: Params<'archive/$Year!/$Month'>,
    @Param(z.object({ Year: z.int(), Month: z.int().default(1) })) typed: object,
  ) {
    return [all, typed];
  }

  @Action('GET values')
  values(
    @Query('active', Boolean, { optional: true }) active?: boolean,
    @Query('n', Number) n: number | null = null,
    @Query('text', String) text = 'a, (b',
    @Query('ids', [Number]) ids: number[] = [],
    @Query('day', Date, { optional: true }) day?: Date,
    @Query('big', BigInt, { optional: true }) big?: bigint,
  ) {
    return { active, n, text, ids, day, big: big && `${big + 1n}` };
  }

  @Action('POST rename')
  rename(@Query('loud', Boolean) loud = false, @Body('name', String) name: string) {
    return loud ? name.toUpperCase() : name;
  }

  @Action('POST items')
  create(@Body(Item) item: Item) {
    const classes = [item, item.maker, item.parts?.[0]].map(
      (each) => each && Object.getPrototypeOf(each).constructor.name,
    );
    return { item, classes };
  }

  @Action('POST parts')
  parts(@Body([Part]) parts: Part[]) {
    return parts;
  }

  @Action('POST orders')
  order(@Body(Order) { item }: Order) {
    return { item, class: item.constructor.name };
  }

  @Action('GET filter')
  filter(@Query(Filter) filter: Filter) {
    return filter;
  }

  @Action('GET search')
  search(@Query(Search) search: z.infer<typeof Search>) {
    return search;
  }

  @Action('POST review')
  review(@Body(Review) review: z.infer<typeof Review>) {
    return review;
  }

  @Action('PUT stock/$ID<int>!', { guard: 'ADMIN' })
  stock(@Param('ID') id: number, @Body('count', z.int()) count: number) {
    return { id, count };
  }
}
