from django.dispatch import Signal

# Sent with `squadron`, inside the transaction that has put it in another wing.
squadron_moved = Signal()
