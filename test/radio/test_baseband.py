from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import kurtosis, norm

from lsbp_ros.errors import InputError
from lsbp_ros.radio._baseband import receive_ofdma
from lsbp_ros.radio._baseband_training import measure_offsets
from lsbp_ros.radio._waveform import WAVEFORMS

WIFI, LTE, NR = WAVEFORMS["802.11p"], WAVEFORMS["lte-v2x"], WAVEFORMS["nr-v2x"]
every_waveform = pytest.mark.parametrize("waveform", WAVEFORMS.values(), ids=WAVEFORMS)
every_training = pytest.mark.parametrize("waveform", [WIFI, LTE, NR], ids=lambda w: w.name)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def decibels(ratio):
    return 10 * np.log10(ratio)


def leakage_sinr(offsets_hz, snr, waveform, tuning_hz=0.0):
    """Each sender's SINR when a subcarrier d spacings from a bin leaks sinc²(d) into it."""
    width = waveform.subcarriers
    bins = np.arange(len(snr) * width)
    sent = bins + np.repeat(offsets_hz, width) / waveform.spacing_hz
    heard = bins + np.repeat(np.broadcast_to(tuning_hz, len(snr)), width) / waveform.spacing_hz
    power = np.repeat(snr, width) * np.sinc(sent - heard[:, None]) ** 2
    wanted = power.diagonal().reshape(-1, width).mean(axis=1)
    return wanted / (1 + power.sum(axis=1).reshape(-1, width).mean(axis=1) - wanted)


@every_waveform
@pytest.mark.parametrize("snr", [2.0, 100.0, 1e6])
@pytest.mark.parametrize("fraction_of_limit", [0.0, -0.8])
def test_measurements_are_unbiased_with_the_stated_variance(waveform, snr, fraction_of_limit):
    offset_hz = fraction_of_limit * waveform.acquisition_hz
    measured_hz = measure_offsets(offset_hz, snr, waveform, np.arange(40_000, dtype=np.uint64))
    errors = (measured_hz - offset_hz) / np.sqrt(waveform.offset_variance(snr))
    assert errors.mean() == pytest.approx(0, abs=0.02)
    assert errors.var() == pytest.approx(1, rel=0.03)
    assert kurtosis(errors) == pytest.approx(0, abs=0.1)
    assert np.corrcoef(errors[1:], errors[:-1])[0, 1] == pytest.approx(0, abs=0.02)


@every_training
def test_a_measurement_does_not_depend_on_its_batch(waveform, rng):
    frames = 9001
    offset_hz, snr = rng.normal(0, 2000, frames), rng.exponential(30, frames)
    seeds = rng.integers(2**64, size=frames, dtype=np.uint64)
    together = measure_offsets(offset_hz, snr, waveform, seeds)
    for part in [rng.permutation(frames), slice(None, None, -7), *np.arange(50)[:, None]]:
        apart = measure_offsets(offset_hz[part], snr[part], waveform, seeds[part])
        assert np.array_equal(apart, together[part])


@every_training
def test_both_basebands_acquire_up_to_the_limit_and_no_further(waveform, rng):
    offsets_hz = waveform.acquisition_hz * np.array([-0.9, 0.9, -1.1, 1.1])
    correlated = measure_offsets(offsets_hz, 1e4, waveform, np.arange(4))
    sampled = [
        receive_ofdma(offset_hz, 1e4, waveform, "qpsk", rng, 1).estimated_offset_hz[0]
        for offset_hz in offsets_hz
    ]
    for estimated_hz in (correlated, sampled):
        errors = np.abs(estimated_hz - offsets_hz) / waveform.acquisition_hz
        assert np.all(errors[:2] < 1e-3)
        assert np.all(errors[2:] > 1)


@every_training
def test_estimates_from_summed_samples_have_the_stated_variance(waveform, rng):
    waveform = replace(waveform, subcarriers=52)  # a small FFT, for speed
    offsets_hz = rng.uniform(-0.1, 0.1, (250, 6)) * waveform.spacing_hz
    estimated_hz = [
        receive_ofdma(frame, 10.0, waveform, "qpsk", rng, 1).estimated_offset_hz
        for frame in offsets_hz
    ]
    mean_square = np.mean((estimated_hz - offsets_hz) ** 2)
    assert mean_square == pytest.approx(waveform.offset_variance(10.0), rel=0.1)


def test_a_sender_is_acquired_between_two_that_are_30_db_stronger(rng):
    for offsets_hz in rng.uniform(-1400, 1400, (10, 3)):
        reception = receive_ofdma(offsets_hz, np.array([1e5, 1e2, 1e5]), LTE, "qpsk", rng, 1)
        assert reception.estimated_offset_hz == pytest.approx(offsets_hz, abs=100)


@pytest.mark.parametrize("snr_db", [0, 4, 8])
def test_qpsk_errors_in_white_noise(snr_db, rng):
    snr = 10 ** (snr_db / 10)
    reception = receive_ofdma(np.zeros(3), snr, LTE, "qpsk", rng, 400)
    expected = norm.sf(np.sqrt(snr))
    margin = 4 * np.sqrt(expected / reception.bits)
    assert reception.bit_error_rate == pytest.approx(expected, abs=margin)
    assert reception.sinr == pytest.approx(snr, rel=0.025)


@pytest.mark.parametrize("snr_db", [4, 10, 15])
def test_16qam_errors_in_white_noise(snr_db, rng):
    snr = 10 ** (snr_db / 10)
    reception = receive_ofdma(np.zeros(3), snr, LTE, "16qam", rng, 200)
    expected = norm.sf(np.sqrt(snr / 5) * np.array([1, 3, 5])) @ [3, 2, -1] / 4
    margin = 4 * np.sqrt(expected / reception.bits)
    assert reception.bit_error_rate == pytest.approx(expected, abs=margin)


@pytest.mark.parametrize("epsilon", [0.02, -0.1, 0.3])
@pytest.mark.parametrize("waveform", [LTE, NR], ids=lambda w: w.name)
def test_one_sender_meets_the_closed_form_for_interference(waveform, epsilon, rng):
    offset_hz = epsilon * waveform.spacing_hz
    reception = receive_ofdma(offset_hz, 100.0, waveform, "16qam", rng, 400)
    expected_db = decibels(waveform.sinr(offset_hz, 100.0))
    assert decibels(reception.sinr) == pytest.approx(expected_db, abs=0.15)


@pytest.mark.parametrize("retune", [False, True])
def test_a_strong_sender_off_tune_harms_its_neighbours(retune, rng):
    narrow = replace(LTE, subcarriers=24)
    offsets_hz, snr = np.array([-300.0, 1500.0, 0.0, 600.0]), np.array([100.0, 1e4, 100.0, 300.0])
    reception = receive_ofdma(offsets_hz, snr, narrow, "qpsk", rng, 3000, retune=retune)
    tuning_hz = reception.estimated_offset_hz if retune else 0.0
    expected_db = decibels(leakage_sinr(offsets_hz, snr, narrow, tuning_hz))
    assert decibels(reception.sinr) == pytest.approx(expected_db, abs=0.2)
    assert decibels(reception.sinr[2]) < 20 - 6


def test_retuning_rescues_802_11p_from_the_worst_pair_of_oscillators(rng):
    offset_hz = 2 * 20e-6 * 5.9e9
    assert receive_ofdma(offset_hz, 1e3, WIFI, "16qam", rng).bit_error_rate > 0.3
    retuned = receive_ofdma(offset_hz, 1e3, WIFI, "16qam", rng, retune=True)
    assert retuned.bit_error_rate == 0
    assert decibels(retuned.sinr) == pytest.approx(30, abs=0.3)


@pytest.mark.filterwarnings("error")
def test_no_senders_and_no_signal(rng):
    nothing = np.empty(0)
    assert measure_offsets(nothing, nothing, LTE, np.empty(0, np.uint64)).shape == (0,)
    reception = receive_ofdma(nothing, nothing, LTE, "16qam", rng, retune=True)
    assert reception.sinr.shape == reception.bit_error_rate.shape == (0,)
    assert np.all(np.isfinite(measure_offsets(0.0, 0.0, LTE, np.arange(1000))))
    assert receive_ofdma(0.0, 0.0, LTE, "qpsk", rng).bit_error_rate == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"modulation": "64qam"}, "qpsk or 16qam"),
        ({"symbols": 0}, "symbols"),
        ({"offsets_hz": np.array([np.nan])}, "offsets_hz"),
        ({"offsets_hz": np.zeros((2, 2))}, "offsets_hz"),
        ({"snr": -3.0}, "linear"),
    ],
)
def test_bad_input_names_its_cause(change, cause, rng):
    arguments = {"offsets_hz": np.zeros(2), "snr": 10.0, "modulation": "qpsk"} | change
    with pytest.raises(InputError, match=cause):
        receive_ofdma(waveform=LTE, rng=rng, **arguments)
