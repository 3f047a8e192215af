import { BootApplication, Vernal } from '@vernal/boot';
import { Bean, Repository, Service } from '@vernal/context';
import { CrudRepository, Entity, Id } from '@vernal/data';
import { Transactional } from '@vernal/jdbc';
import type { Authentication } from '@vernal/security';
import type { HttpSecurity, SecurityFilterChain } from '@vernal/security/web';
import { Integer, Max, Min, Size } from '@vernal/validation';
import { PostMapping, RequestBody, ResponseStatus, ResponseStatusError, RestController } from '@vernal/web';

@Entity('products')
export class Product {
  @Id() id!: number;
  name!: string;
  cents!: number;
}

@Entity('purchases')
export class Purchase {
  @Id() id!: number;
  customer!: string;
  productId!: number;
  quantity!: number;
  cents!: number;
  note!: string;
}

@Repository()
export abstract class Products extends CrudRepository<Product, number> {}

@Repository()
export abstract class Purchases extends CrudRepository<Purchase, number> {}

export class NewPurchase {
  @Integer() @Min(1) productId!: number;
  @Integer() @Min(1) @Max(100) quantity!: number;
  @Size({ max: 200 }) note!: string;
}

@Service()
export class Shop {
  constructor(
    private readonly products: Products,
    private readonly purchases: Purchases,
  ) {}

  @Transactional()
  async buy(customer: string, wanted: NewPurchase) {
    const product = await this.products.findById(wanted.productId);
    if (!product) throw new ResponseStatusError(404);
    const cents = product.cents * wanted.quantity;
    const { id } = await this.purchases.save(Object.assign(new Purchase(), wanted, { customer, cents }));
    return { id, customer, product: product.name, cents };
  }
}

@RestController()
export class PurchaseController {
  constructor(private readonly shop: Shop) {}

  @PostMapping('/purchases')
  @ResponseStatus(201)
  create(@RequestBody() wanted: NewPurchase, user: Authentication) {
    return this.shop.buy(user.name, wanted);
  }
}

@BootApplication()
export class App {
  @Bean() chain(http: HttpSecurity): SecurityFilterChain {
    return http
      .authorizeHttpRequests((rules) => rules.anyRequest().authenticated())
      .oauth2ResourceServer()
      .build();
  }
}

await Vernal.run(App, []);
