-- Their items go with them, by cascade.
DELETE FROM carts WHERE updated_at < current_date - 90;
