# Private to the fleet simulation: the world tells every host what to do next.

uint8 CONFIGURE=0  # take `settings`
uint8 MOVE=1       # begin a round at `time`, with these vehicles
uint8 PLAY=2       # phase by phase, the vehicles hear, update and broadcast
uint8 ADVANCE=3    # both of those
uint8 STOP=4       # the run is over; `failure` says why if it went wrong

uint8 action
uint64 number  # hosts repeat it in their replies

string settings  # JSON
float64 time
string[] vehicle
float64[] motion  # one row per vehicle: x, y, vx, vy, yaw
string failure
