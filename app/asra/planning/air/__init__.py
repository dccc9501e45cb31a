"""Access points that share a radio or the air: the model, and planning on it. See docs/model.md.

`contention` finds which radios take turns, `blocks` lists their states, and `interference` gives the links'
rates in those states. `model` carries a scheme out on all three, with the `kernels`. `search` improves
schemes, `fixed` freezes the model into problems for `utmax`, and `solve` says what is proved.
"""
