# Private to the fleet simulation: the frames that one host's vehicles sent in one turn.

uint64 turn  # counts the turns of the run

# One entry or row per frame.
uint32[] row  # the sender's, in the round's scene
uint32[] sequence
float64[] tx_hz
uint8[] payload
uint32[] payload_size
