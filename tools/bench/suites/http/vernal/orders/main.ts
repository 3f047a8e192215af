import { BootApplication, Vernal } from '@vernal/boot';
import { Email, Integer, Max, Min, NotEmpty, Size } from '@vernal/validation';
import { PostMapping, RequestBody, ResponseStatus, RestController } from '@vernal/web';

export class Customer {
  @NotEmpty() name!: string;
  @Email() email!: string;
  @Min(0) age!: number;
  member!: boolean;
}

export class Address {
  street!: string;
  city!: string;
  postcode!: string;
  @Size({ max: 2 }) country!: string;
}

export class Line {
  @NotEmpty() sku!: string;
  title!: string;
  @Integer() @Min(1) quantity!: number;
  @Min(0) price!: number;
}

export class Order {
  @NotEmpty() reference!: string;
  @Size({ max: 200 }) note!: string;
  @Max(5) priority!: number;
  gift!: boolean;
  customer!: Customer;
  address!: Address;
  lines!: Line[];
}

@RestController()
export class OrderController {
  @PostMapping('/orders')
  @ResponseStatus(201)
  create(@RequestBody() order: Order) {
    return { reference: order.reference, city: order.address.city, lines: order.lines.length };
  }
}

@BootApplication()
export class App {}

await Vernal.run(App, []);
