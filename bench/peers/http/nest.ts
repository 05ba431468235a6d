import "reflect-metadata";
import { Body, Controller, HttpCode, Module, Post, ValidationPipe } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { Type } from "class-transformer";
import { IsArray, IsInt, IsString, ValidateNested } from "class-validator";
import { success } from "../../http/envelope.ts";

class Item {
  @IsString() sku!: string;
  @IsInt() qty!: number;
}

class Order {
  @IsString() customer_id!: string;
  @IsArray() @ValidateNested({ each: true }) @Type(() => Item) items!: Item[];
}

@Controller("v1/orders")
class OrdersController {
  @Post("create_order")
  @HttpCode(200)
  create(@Body() order: Order) {
    return success({ total_qty: order.items.reduce((sum, { qty }) => sum + qty, 0) });
  }
}

@Module({ controllers: [OrdersController] })
class AppModule {}

const app = await NestFactory.create(AppModule, { logger: false });
app.useGlobalPipes(new ValidationPipe({ whitelist: true }));
await app.listen(Number(process.env.PORT), "127.0.0.1");
