# What a vehicle keeps. Frequencies are in Hz, variances in Hz² and times in seconds.
# Each record is passed by reference, under its name without "Record".

from libc.stdint cimport int64_t, uint32_t

cdef enum:
    MAX_ANTENNAS = 16
    MAX_ECHOES = 4

cdef enum:  # why a frame was not used; REFUSALS has the words
    BAD_MEASUREMENT, OWN_ID, DUPLICATE_ID, TABLE_FULL, IMPLAUSIBLE, REFUSAL_KINDS

cdef enum:  # what the watchdog has found; FAULTS has the words
    NO_FAULT, RX_REVERSED, RX_IGNORED, TX_REVERSED, TX_IGNORED, HARMFUL


cdef struct RulesRecord:  # the settings, and what follows from them
    double rate, step_size, prior_hz, initial_variance, max_offset_hz
    double hz_per_mps, tolerance_hz, largest_doppler_hz
    double timeout, restart_after
    double carrier_limit_hz  # infinite if there is none
    double locked_hz  # the tolerance under GNSS
    int max_neighbours
    bint plain_update, separate_carriers, pattern_known, self_test
    # [K - 1][k]: the share of what we hear from K antennas that left k places from the facing one
    double shares[MAX_ANTENNAS][MAX_ANTENNAS]

ctypedef RulesRecord* Rules


cdef struct AntennaBelief:
    double mean, variance, tx_hz  # μ, P and the offset in force


cdef struct BeliefRecord:  # msg/Belief.msg, with the sender as a key; belief_type has it for numpy
    uint32_t key, session, sequence, group
    unsigned char antennas, echoes, alone  # a frame that carried no belief has no antennas
    uint32_t echo_key[MAX_ECHOES]
    double oscillator_hz, oscillator_variance
    double echo_hz[MAX_ECHOES]
    double echo_variance[MAX_ECHOES]
    double echo_age[MAX_ECHOES]
    AntennaBelief antenna[MAX_ANTENNAS]  # last, so that a fleet need keep only those that it has

ctypedef BeliefRecord* Belief


cdef struct FrameRecord:  # one frame as the radio heard it, in the terms of msg/LinkReport.msg
    Belief belief
    int sender_antenna, antenna
    double offset_hz, variance, tuning_hz, time

ctypedef FrameRecord* Frame


cdef struct InputsRecord:  # what a vehicle is told in one round
    double now
    Frame frames
    int frame_count
    double speed  # NaN without a speedometer
    const double* tx_hz  # in force, for each antenna; NULL if the radio follows each command at once
    const double* rx_hz  # in force; NULL if that is not known
    bint gnss_locked

ctypedef InputsRecord* Inputs


cdef struct NeighbourRecord:  # the newest word from vehicle j; narrow types keep tables in cache
    uint32_t key, session, sequence, group
    uint32_t rounds  # that it played between its last two beliefs
    int steady  # frames since it last jumped to another frequency
    unsigned char antenna, sender_antenna  # ours that heard it, and its own that faces us
    unsigned char equipped  # its frame carried a belief
    unsigned char compensating  # its carrier is shifted
    unsigned char apart  # it is not on our frequency
    unsigned char echoes_apart  # in a row that have said so
    unsigned char alone, votes
    Frame news  # this round's frame, if there is one
    double heard_at, measured_at
    float interval  # between its frames

    float offset_hz, tuning_hz, noise  # as the radio reported them
    double raw_hz  # r: what the radio measured, with both ends' offsets taken back out
    float jitter  # the variance of r from frame to frame
    float mean_hz, lead_hz  # μ_j, and how far its carrier has yet to go to catch up with that
    float skew_hz  # how far the sending antenna's carrier is from the mean of its vehicle's

    double arrival_hz  # z for the receiver, less our forecast
    double departure_hz  # z for the transmitter, less our forecast
    double variance  # σ² + P_j; unknown if the link cannot be used
    float doppler_hz  # d
    float trust

    double echoed_at
    double difference_hz  # o_i − o_j, by its last echo of us; NaN until there is one
    double opinion_hz  # what it takes our oscillator's error to be; NaN if it has no say
    float usual_difference_hz, echo_variance
    float echoed_dither_hz  # what the watchdog had added to the frame that it echoed
    float oscillator_hz, oscillator_variance  # its own

ctypedef NeighbourRecord* Neighbour


cdef struct Evidence:  # the two sums of the LSBP update
    double precision  # Σ w
    double total  # Σ w z


cdef struct AntennaRecord:
    double gain  # the part of the vehicle's own Doppler that it expects
    double shares[MAX_ANTENNAS]  # [r]: its part of what is heard of us in antenna r's direction
    double forecast_hz  # from the speedometer
    double receiving_hz, sending_hz  # f and g: its shares of the Doppler shift, each way
    double variance  # P
    Evidence arrivals, departures  # over the links that it heard
    double departure_hz  # where its trusted links want it to send, less the forecast
    double tx_hz, rx_hz  # the command
    double reported_tx_hz  # in force

ctypedef AntennaRecord* Antenna


cdef struct OscillatorRecord:
    double error_hz, variance  # o, counted from the group's frequency
    double patience  # frames that a few strangers must hold steady before we follow them
    double remoteness  # in group 0, the variance that we claim; it doubles at each hop from GNSS
    uint32_t group
    bint locked

ctypedef OscillatorRecord* Oscillator


cdef struct RadioRecord:  # what the vehicle has found out about its own radio
    double blur  # from 0, antennas as described, to 1, antennas that all hear alike
    double blur_evidence
    double one_carrier_until
    double lag  # from a command to the first frame that is sent with it
    int one_carrier_rounds  # in a row that looked like one carrier
    double disobeyed_for  # how long the offsets in force have not been those commanded


cdef struct Response:  # how measurements moved, for each hertz that a command moved
    double count, total, squares


cdef struct WatchdogRecord:
    int fault
    bint probing, probed
    bint cleared  # a probe has shown that the radio does as it says
    double since, until  # of the probe, or of the rest that follows a fault
    double back_off
    Response receiver, transmitter
    double drift  # from −1 to 1: how our oscillator seems to have moved from the others' lately
    double discord  # the share of recent echoes that were far from our estimate
    double harmed_for

ctypedef WatchdogRecord* Watchdog


cdef struct HealthRecord:  # fading sums over recent frames
    double frames, offset_power, uncompensated_power, noise_power
    double harmed  # frames that would have been much nearer with compensation off
    double company_for


cdef struct VehicleRecord:  # vehicle i
    Rules rules
    uint32_t key, session, sequence
    uint32_t own_group  # the one that it founded
    bint reference
    bint shadow  # its commands are not meant to be applied
    double now
    Antenna antennas
    int antenna_count
    Neighbour neighbours  # in the order of their keys
    int neighbour_count, neighbour_room
    Neighbour* heard  # those that have news in this round, in the same order
    int heard_count
    int next_place  # after the entry that was last looked up
    int companions  # neighbours whose links are in use
    int peers  # those of them that send beliefs
    double interval  # the usual time between one neighbour's frames
    bint aided  # by a speedometer
    double traffic_speed  # the part of the speedometer's reading that the neighbours share
    double traffic_for  # how long that has been watched
    double misfit  # the links' usual squared scatter
    double nominal_hz  # where unequipped vehicles' carriers lie, from our group's frequency
    OscillatorRecord oscillator
    RadioRecord radio
    WatchdogRecord watchdog
    HealthRecord health
    int64_t refused[REFUSAL_KINDS]

ctypedef VehicleRecord* Vehicle


# Cython 3.0 cannot size an array by a name from within a .py file.
ctypedef double PerAntenna[MAX_ANTENNAS]
ctypedef double PerEcho[MAX_ECHOES]
ctypedef Neighbour EchoedNeighbours[MAX_ECHOES]
