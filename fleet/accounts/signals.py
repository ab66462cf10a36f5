from django.dispatch import Signal

# Sent with `squadron` and `former_wing_id`, inside the transaction that has put it in another wing.
squadron_moved = Signal()
