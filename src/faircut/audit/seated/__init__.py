"""The audit where there are seats, resources, duties, a daily limit, credit or fixed pieces."""
