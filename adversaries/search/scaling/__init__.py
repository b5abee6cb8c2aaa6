"""Scaling up: growing a small bad instance into a large one.

Editing single requests finds the worst instances of about eight requests, and stalls beyond that.
Larger ones are usually self-similar, or finer versions of smaller ones. So a problem may offer
*enlargements*, such as adding a shifted copy of the instance.

- `steps` applies one enlargement, tunes its random draws with a `recipe`, and polishes the result.
- `archive` keeps the best instances of each size.
- `scaler` decides which instance to enlarge next.

Instances are compared by ratio here, even where the search's score is measured against a bound.
Against a bound that grows with the size, the score may fall for a while before it rises.
"""
