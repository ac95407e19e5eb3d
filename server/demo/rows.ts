/** About 200,000 rows, the same on every machine but for dates, which count back from today. */
export const DEMO_ROWS = `
SELECT setseed(0.42);
CREATE FUNCTION pg_temp.pick(choices anyarray) RETURNS anyelement LANGUAGE sql VOLATILE
  AS 'SELECT choices[1 + floor(random() * cardinality(choices))::int]';
CREATE FUNCTION pg_temp.up_to(n integer) RETURNS integer LANGUAGE sql VOLATILE AS 'SELECT 1 + floor(random() * n)::int';
CREATE FUNCTION pg_temp.ago(days float8) RETURNS timestamptz LANGUAGE sql STABLE
  AS $$SELECT date_trunc('second', now() - days * interval '1 day')$$;

CREATE TEMP TABLE shelves (id, name, parent_id, code, price, kinds, sizes) ON COMMIT DROP AS VALUES
  (4, 'Coffee', 1, 'COF', 9, '{Espresso Beans,Filter Roast,Decaf Blend,Cold Brew Grind,House Blend}'::text[], '{250 g,500 g,1 kg}'::text[]),
  (5, 'Tea', 1, 'TEA', 6, '{Green Tea,Black Tea,Oolong,Rooibos,Chai}', '{50 g,100 g,250 g}'),
  (6, 'Cocoa', 1, 'COC', 7, '{Drinking Chocolate,Cocoa Powder,Cocoa Nibs}', '{200 g,400 g,800 g}'),
  (7, 'Biscuits', 2, 'BIS', 3, '{Shortbread,Biscotti,Ginger Thins,Oat Crunch}', '{150 g,300 g,Gift Tin}'),
  (8, 'Syrups', 2, 'SYR', 5, '{Vanilla Syrup,Caramel Syrup,Hazelnut Syrup,Honey}', '{250 ml,500 ml,1 l}'),
  (9, 'Brewers', 3, 'BRW', 28, '{French Press,Pour-Over Set,Moka Pot,Teapot,Kettle}', '{Small,Medium,Large}'),
  (10, 'Grinders', 3, 'GRD', 45, '{Hand Grinder,Burr Grinder,Travel Grinder}', '{Steel,Walnut,Ceramic}'),
  (11, 'Cups', 3, 'CUP', 8, '{Mug,Espresso Cup,Tea Glass,Travel Flask}', '{Single,Pair,Set of 4}');
INSERT INTO categories (name) VALUES ('Drinks'), ('Pantry'), ('Equipment');
INSERT INTO categories (name, parent_id) SELECT name, parent_id FROM shelves ORDER BY id;

INSERT INTO suppliers (name, country, email, lead_time, active)
SELECT place || ' ' || trade, pg_temp.pick('{BR,CO,ET,IN,IT,JP,KE,PT}'::text[]),
       lower('orders@' || place || '-' || trade || '.example'), pg_temp.up_to(28) * interval '1 day', random() > 0.1
FROM unnest('{Amberfield,Bluepeak,Copperleaf,Driftwood,Emberline,Fernhollow,Greystone,Highmoor}'::text[]) place,
     unnest('{Traders,Estates,Works,Imports,Collective}'::text[]) trade;

INSERT INTO products (name, sku, category_id, price, cost, stock, reorder_level, discontinued, supplier_id, tags, attributes, updated_at)
SELECT range || ' ' || kind || ', ' || size, code || '-' || lpad((row_number() OVER (ORDER BY shuffle))::text, 5, '0'), id, price,
       round(price * (0.45 + random() * 0.25)::numeric, 2), greatest(0, pg_temp.up_to(260) - 20),
       pg_temp.pick('{10,10,20,25,50,NULL}'::int[]), random() < 0.07, pg_temp.up_to(40),
       ARRAY(SELECT tag FROM unnest(CASE parent_id WHEN 3 THEN '{bestseller,gift,new}' ELSE '{organic,fair-trade,bestseller,seasonal,new}' END::text[]) tag
             WHERE random() < 0.2),
       jsonb_build_object('origin', pg_temp.pick('{Brazil,Colombia,Ethiopia,India,Italy,Japan,Kenya}'::text[]), 'weight_g', 50 * pg_temp.up_to(20)),
       pg_temp.ago(random() * 300)
FROM (
  SELECT s.id, s.parent_id, s.code, range, kind, size, random() AS shuffle,
         floor(s.price * (0.4 + 0.6 * step) * (0.8 + random() * 0.6))::numeric + pg_temp.pick('{0,0.5,0.9}'::numeric[]) AS price
  FROM shelves s, unnest(kinds) kind, unnest(sizes) WITH ORDINALITY AS z (size, step),
       unnest('{Alpine,Aurora,Canyon,Cedar,Classic,Coastal,Dawn,Ember,Garden,Golden,Harbour,Harvest,Heritage,Highland,Island,Juniper,Lantern,Meadow,Midnight,Monsoon,Nomad,Orchard,Prairie,Reserve,River,Saffron,Solstice,Summit,Velvet,Winter}'::text[]) range
) made ORDER BY shuffle;

INSERT INTO customers (name, email, phone, tier, country, newsletter, birthday, preferences, referred_by, created_at, deleted_at)
SELECT first || ' ' || last,
       -- An old sign-up form kept capitals as they were typed.
       CASE WHEN n % 12 = 5 THEN initcap(email) WHEN n % 97 = 0 THEN upper(email) ELSE email END,
       CASE WHEN random() < 0.7 THEN '+1 ' || (200 + pg_temp.up_to(700)) || ' 555 01' || lpad((n % 100)::text, 2, '0') WHEN random() < 0.2 THEN '' END,
       pg_temp.pick('{standard,standard,standard,standard,standard,standard,silver,silver,gold}'::customer_tier[]),
       CASE WHEN n % 41 = 0 THEN 'UK' ELSE pg_temp.pick('{US,US,US,GB,GB,DE,DE,FR,NL,CA}'::text[]) END,
       random() < 0.4, CASE WHEN random() < 0.6 THEN date '1955-01-01' + pg_temp.up_to(18000) END,
       jsonb_build_object('language', pg_temp.pick('{en,en,en,de,fr}'::text[]), 'grind', pg_temp.pick('{whole,filter,espresso}'::text[])),
       CASE WHEN n > 100 AND random() < 0.1 THEN pg_temp.up_to(n - 1) END,
       pg_temp.ago(1500 - n / 16.0), CASE WHEN n % 83 = 0 THEN pg_temp.ago(random() * 700) END
FROM (
  SELECT n, first, last, lower(first || '.' || last) || n || pg_temp.pick('{@example.com,@example.org,@example.net}'::text[]) AS email
  FROM (
    SELECT n, pg_temp.pick('{Ada,Amir,Bea,Chen,Dara,Elif,Emil,Farah,Gus,Hana,Ines,Ivo,Jun,Kofi,Lena,Luca,Maya,Nils,Noor,Omar,Pia,Ravi,Rosa,Sami,Tess,Theo,Uma,Vera,Yuki,Zoe}'::text[]) AS first,
           pg_temp.pick('{Acorn,Birch,Bramble,Clover,Cress,Fennel,Fern,Hazel,Heather,Juniper,Larch,Laurel,Linden,Maple,Moss,Myrtle,Nettle,Poppy,Quince,Reed,Rowan,Sage,Sorrel,Tansy,Thistle,Willow,Yarrow}'::text[]) AS last
    FROM generate_series(1, 12000) n
  ) named
) addressed;
-- Some signed up twice.
INSERT INTO customers (name, email, country, created_at)
SELECT name, email, country, pg_temp.ago(random() * 90) FROM customers WHERE id % 50 = 7 ORDER BY id;

INSERT INTO addresses (customer_id, street, city, postcode, country)
SELECT id, pg_temp.up_to(180) || ' ' || pg_temp.pick('{Mill,Station,Orchard,Harbour,Market,Bridge,Chapel,Meadow}'::text[]) || pg_temp.pick('{" Street"," Road"," Lane"}'::text[]),
       pg_temp.pick('{Northwick,Eastmere,Southby,Westhaven,Oakvale,Riverton,Stonebridge,Fairport}'::text[]) || CASE WHEN id % 29 = 0 THEN '  ' ELSE '' END,
       lpad(pg_temp.up_to(99999)::text, 5, '0'), country
FROM customers, generate_series(1, 2) n WHERE n = 1 OR id % 6 = 0 ORDER BY id;

INSERT INTO coupons
SELECT word || off, off, current_date + pg_temp.up_to(500) - 300, true
FROM unnest('{WELCOME,SPRING,SUMMER,AUTUMN,WINTER,FRIEND}'::text[]) word, generate_series(5, 25, 5) off;

INSERT INTO order_lines (order_id, line, product_id, quantity, unit_price)
SELECT n, line, product_id, quantity, price
FROM (
  SELECT n, line, pg_temp.up_to((SELECT count(*)::int FROM products)) AS product_id, pg_temp.pick('{1,1,1,2,2,3,6}'::int[]) AS quantity
  FROM (SELECT n, pg_temp.up_to(4) AS lines FROM generate_series(1, 40000) n) sized, generate_series(1, lines) line
) chosen JOIN products ON products.id = product_id ORDER BY n, line;

INSERT INTO orders (customer_id, status, total, placed_at, shipped_at, carrier, coupon_code, note)
SELECT 1 + floor(random() ^ 1.6 * 11500), status,
       -- A faulty release counted one line twice.
       total + CASE WHEN order_id % 37 = 0 THEN smallest ELSE 0 END, placed_at,
       CASE WHEN status IN ('shipped', 'delivered', 'refunded') THEN placed_at + pg_temp.up_to(48) * interval '1 hour' END,
       CASE WHEN status IN ('shipped', 'delivered', 'refunded') THEN pg_temp.pick('{Swiftpost,Swiftpost,Parcelly,Northline}'::text[]) END,
       CASE WHEN random() < 0.08 THEN pg_temp.pick((SELECT array_agg(code) FROM coupons)) END,
       CASE WHEN random() < 0.04 THEN pg_temp.pick('{Leave with a neighbour,Gift: no invoice in the box,Ring twice}'::text[]) END
FROM (
  SELECT order_id, sum(amount) AS total, min(amount) AS smallest, pg_temp.ago((40000 - order_id + random()) / 55.0) AS placed_at,
         CASE WHEN order_id > 39880 THEN pg_temp.pick('{pending,paid,paid}'::order_status[])
              WHEN order_id > 39600 THEN 'shipped'
              WHEN order_id % 61 = 0 THEN 'pending'
              WHEN random() < 0.06 THEN pg_temp.pick('{cancelled,cancelled,refunded}'::order_status[])
              ELSE 'delivered' END AS status
  FROM order_lines GROUP BY order_id ORDER BY order_id
) summed;

INSERT INTO carts
SELECT overlay(overlay(md5('cart' || n) PLACING '4' FROM 13) PLACING '8' FROM 17)::uuid,
       CASE WHEN random() < 0.6 THEN pg_temp.up_to(12000) END, pg_temp.pick('{web,web,app}'::text[]),
       pg_temp.ago(CASE WHEN n % 4 = 0 THEN 91 + random() * 400 ELSE random() * 45 END)
FROM generate_series(1, 7000) n;
INSERT INTO cart_items
SELECT id, pg_temp.up_to((SELECT count(*)::int FROM products)), pg_temp.up_to(3)
FROM (SELECT id, pg_temp.up_to(3) AS items FROM carts) sized, generate_series(1, items) ON CONFLICT DO NOTHING;

INSERT INTO product_reviews (title, product_id, customer_id, rating, created_at)
SELECT CASE WHEN n % 45 = 0 THEN 'Cheap watches at http://spam.example/' || n
            ELSE ('{Not for me,Expected more,Does the job,Very good,Will buy again}'::text[])[rating] END,
       pg_temp.up_to((SELECT count(*)::int FROM products)), pg_temp.up_to(12000), rating, pg_temp.ago((10000 - n) / 14.0)
FROM (SELECT n, pg_temp.pick('{1,2,3,4,4,4,5,5,5}'::int[]) AS rating FROM generate_series(1, 10000) n) rated;
`;
