# Generated from the public headers by lib/bindings/generate_julia.py. Do not edit.

const pskh_status = Cint
const PSKH_OK = pskh_status(0)
const PSKH_ERROR_ARGUMENT = pskh_status(1)
const PSKH_ERROR_MEMORY = pskh_status(2)
const PSKH_ERROR_LIMIT = pskh_status(3)
const PSKH_ERROR_BUFFER = pskh_status(4)
const PSKH_ERROR_UNSUPPORTED = pskh_status(5)
const PSKH_ERROR_STATE = pskh_status(6)
const PSKH_ERROR_IO = pskh_status(7)
const PSKH_ERROR_FORMAT = pskh_status(8)
const PSKH_ERROR_CANCELLED = pskh_status(9)
const PSKH_ERROR_NUMERICAL = pskh_status(10)
const PSKH_ERROR_NOT_FINITE = pskh_status(11)

const pskh_progress = Ptr{Cvoid} # from @cfunction(f, Cint, (Ptr{Cvoid}, Cdouble))

const pskh_arrangement = Cint
const PSKH_ARRANGEMENT_SUM_POWER = pskh_arrangement(0)
const PSKH_ARRANGEMENT_PER_ANTENNA = pskh_arrangement(1)

const pskh_curve = Cint
const PSKH_CURVE_LIMITER = pskh_curve(0)
const PSKH_CURVE_RAPP = pskh_curve(1)
const PSKH_CURVE_SALEH = pskh_curve(2)

const pskh_tdl_profile = Cint
const PSKH_TDL_A = pskh_tdl_profile(0)
const PSKH_TDL_B = pskh_tdl_profile(1)
const PSKH_TDL_C = pskh_tdl_profile(2)
const PSKH_TDL_D = pskh_tdl_profile(3)
const PSKH_TDL_E = pskh_tdl_profile(4)

Base.@kwdef mutable struct pskh_offsets
    size::Csize_t = sizeof(pskh_offsets)
    delay::Cdouble = 0
    carrier::Cdouble = 0
    phase::Cdouble = 0
    clock_ppm::Cdouble = 0
    phase_noise::Cdouble = 0
    dc_real::Cdouble = 0
    dc_imaginary::Cdouble = 0
    random::UInt64 = 0
end

Base.@kwdef mutable struct pskh_information_rate
    size::Csize_t = sizeof(pskh_information_rate)
    bits::Cdouble = 0
    standard_error::Cdouble = 0
end

const pskh_interleaver = Cint
const PSKH_INTERLEAVER_RANDOM = pskh_interleaver(0)
const PSKH_INTERLEAVER_NR = pskh_interleaver(1)
const PSKH_INTERLEAVER_NONE = pskh_interleaver(2)
const PSKH_INTERLEAVER_RANKED = pskh_interleaver(3)

const pskh_encode_callback = Ptr{Cvoid} # from @cfunction(f, Cint, (Ptr{Cvoid}, Ptr{UInt8}, Ptr{UInt8}))

const pskh_decode_callback = Ptr{Cvoid} # from @cfunction(f, Cint, (Ptr{Cvoid}, Ptr{Cfloat}, Ptr{UInt8}, Ptr{Cfloat}))

const pskh_design_method = Cint
const PSKH_DESIGN_EQPA = pskh_design_method(0)
const PSKH_DESIGN_KMC = pskh_design_method(1)
const PSKH_DESIGN_PM = pskh_design_method(2)
const PSKH_DESIGN_PACKING = pskh_design_method(3)

Base.@kwdef mutable struct pskh_refinement
    size::Csize_t = sizeof(pskh_refinement)
    bound_before::Cdouble = 0
    bound_after::Cdouble = 0
    gain_db::Cdouble = 0
end

Base.@kwdef mutable struct pskh_error_rates
    size::Csize_t = sizeof(pskh_error_rates)
    ebn0_db::Cdouble = 0
    ser::Cdouble = 0
    ser_low::Cdouble = 0
    ser_high::Cdouble = 0
    ber::Cdouble = 0
    ber_low::Cdouble = 0
    ber_high::Cdouble = 0
    branches_per_symbol::Cdouble = 0
    seconds::Cdouble = 0
    frames::UInt64 = 0
    frame_errors::UInt64 = 0
    symbols::UInt64 = 0
    symbol_errors::UInt64 = 0
    bits::UInt64 = 0
    bit_errors::UInt64 = 0
    first_frame::UInt64 = 0
    end_frame::UInt64 = 0
    seed::UInt64 = 0
    fingerprint::UInt64 = 0
    settings::UInt64 = 0
    internal::NTuple{18, UInt64} = ntuple(_ -> zero(UInt64), 18)
    sequence_coverage::Cdouble = 0
    outdated::UInt64 = 0
    ranges::NTuple{64, UInt64} = ntuple(_ -> zero(UInt64), 64)
    bler::Cdouble = 0
    bler_low::Cdouble = 0
    bler_high::Cdouble = 0
    blocks::UInt64 = 0
    block_errors::UInt64 = 0
    block_internal::NTuple{8, UInt64} = ntuple(_ -> zero(UInt64), 8)
    snr_db::Cdouble = 0
end

const pskh_table_kind = Cint
const PSKH_TABLE_GAIN = pskh_table_kind(0)
const PSKH_TABLE_EFFICIENCY = pskh_table_kind(1)
const PSKH_TABLE_COMPLEX = pskh_table_kind(2)

const pskh_supply_kind = Cint
const PSKH_SUPPLY_CONSTANT = pskh_supply_kind(0)
const PSKH_SUPPLY_CLASS_B = pskh_supply_kind(1)
const PSKH_SUPPLY_DOHERTY = pskh_supply_kind(2)

Base.@kwdef mutable struct pskh_burst
    size::Csize_t = sizeof(pskh_burst)
    count::Csize_t = 0
    samples::Ptr{Cfloat} = 0
    matrices::Ptr{Cfloat} = 0
    delays::Ptr{Cdouble} = 0
    paths::Csize_t = 0
    n0::Cdouble = 0
    start::Cdouble = 0
    carrier::Cdouble = 0
    clock_ppm::Cdouble = 0
end

Base.@kwdef mutable struct pskh_channel_state
    size::Csize_t = sizeof(pskh_channel_state)
    rx::UInt32 = 0
    paths::UInt32 = 0
    matrices::Ptr{Cfloat} = 0
    delays::Ptr{Cdouble} = 0
    steps::Csize_t = 0
    hold::UInt64 = 0
    n0::Cdouble = 0
    distortion::Cdouble = 0
end

Base.@kwdef mutable struct pskh_operating_point
    size::Csize_t = sizeof(pskh_operating_point)
    ser::Cdouble = 0
    ebn0_db::Cdouble = 0
    ebn0_low_db::Cdouble = 0
    ebn0_high_db::Cdouble = 0
    bler::Cdouble = 0
    snr_db::Cdouble = 0
end

Base.@kwdef mutable struct pskh_job
    ebn0_db::Cdouble = 0
    first::UInt64 = 0
    count::UInt64 = 0
    rates::Ptr{pskh_error_rates} = 0
end

const pskh_executor = Ptr{Cvoid} # from @cfunction(f, Cint, (Ptr{Cvoid}, Ptr{pskh_job}, Csize_t))

const pskh_peak_search = Cint
const PSKH_PEAK_SEARCH_DEFAULT = pskh_peak_search(0)
const PSKH_PEAK_SEARCH_AT_SAMPLES = pskh_peak_search(1)
const PSKH_PEAK_SEARCH_BETWEEN_SAMPLES = pskh_peak_search(2)

const pskh_outcome = Cint
const PSKH_OUTCOME_NONE = pskh_outcome(0)
const PSKH_OUTCOME_GOOD = pskh_outcome(1)
const PSKH_OUTCOME_DAMAGED = pskh_outcome(2)
const PSKH_OUTCOME_UNREADABLE = pskh_outcome(3)
const PSKH_OUTCOME_FOREIGN = pskh_outcome(4)

Base.@kwdef mutable struct pskh_packet
    size::Csize_t = sizeof(pskh_packet)
    outcome::pskh_outcome = 0
    sequence::UInt32 = 0
    total::UInt32 = 0
    message::UInt32 = 0
    offset::UInt64 = 0
    bytes::Ptr{UInt8} = 0
    count::Csize_t = 0
    code_rate::Cdouble = 0
    start::Cdouble = 0
    duration::Cdouble = 0
    carrier::Cdouble = 0
    clock_ppm::Cdouble = 0
    snr_db::Cdouble = 0
    n0::Cdouble = 0
    matrices::Ptr{Cfloat} = 0
    delays::Ptr{Cdouble} = 0
    paths::Csize_t = 0
    swapped_iq::Cint = 0
end

@opaque pskh_constellation
@opaque pskh_modulator
@opaque pskh_amplifier
@opaque pskh_channel
@opaque pskh_code
@opaque pskh_detector
@opaque pskh_demapper
@opaque pskh_demodulator
@opaque pskh_designer
@opaque pskh_equalizer
@opaque pskh_estimator
@opaque pskh_peak_reducer
@opaque pskh_load_modulator
@opaque pskh_supply
@opaque pskh_synchronizer
@opaque pskh_link
@opaque pskh_meter
@opaque pskh_simulation
@opaque pskh_spectrum
@opaque pskh_sender
@opaque pskh_receiver
@opaque pskh_symbol_model

const PSKH_DEFAULT_SEED = 1
const PSKH_DEFAULT_EFFORT = 1
const PSKH_DEFAULT_PROFILE_BINS = 100
const PSKH_DEFAULT_MAX_DISTANCE = 2.0
const PSKH_DEFAULT_ROLLOFF = 0.25
const PSKH_DEFAULT_SAMPLES_PER_SYMBOL = 8
const PSKH_DEFAULT_INTERPOLATION = 4
const PSKH_DEFAULT_ARRANGEMENT = PSKH_ARRANGEMENT_SUM_POWER
const PSKH_DEFAULT_SMOOTHNESS = 3.0
const PSKH_DEFAULT_PHASE_ALPHA = 3.476
const PSKH_DEFAULT_PHASE_BETA = 7.905
const PSKH_DEFAULT_POLYNOMIAL_ORDER = 7
const PSKH_DEFAULT_POLYNOMIAL_MEMORY = 8
const PSKH_DEFAULT_MEMORY = 1
const PSKH_DEFAULT_RSSE_MEMORY = 2
const PSKH_DEFAULT_RSSE_SUBSETS = 4
const PSKH_DEFAULT_ITERATIVE_MEMORY = 3
const PSKH_DEFAULT_NEIGHBORS = 4
const PSKH_DEFAULT_EP_ROUNDS = 4
const PSKH_DEFAULT_ITERATIONS = 20
const PSKH_DEFAULT_FLAT_DEMAPPINGS = 1
const PSKH_DEFAULT_MULTIPATH_DEMAPPINGS = 3
const PSKH_DEFAULT_PILOT_SPACING = 32
const PSKH_DEFAULT_MAX_DELAY = 4
const PSKH_DEFAULT_MAX_CARRIER = 0.05
const PSKH_DEFAULT_MAX_CLOCK_PPM = 100
const PSKH_DEFAULT_FALSE_ALARM_RATE = 1e-8
const PSKH_DEFAULT_CODE_RATE = (2.0 / 3)
const PSKH_DEFAULT_PACKET_SIZE = 1024
const PSKH_DEFAULT_FRAME_LENGTH = 100
const PSKH_DEFAULT_PRECISION = 0.1
const PSKH_DEFAULT_SYMBOLS = 100000
const PSKH_DEFAULT_SAMPLES = 100000
const PSKH_DEFAULT_SHARE = 0.99
const PSKH_MAX_ANTENNAS = 64
const PSKH_MAX_POINTS = 65536
const PSKH_MAX_ESTIMATED_PATHS = 32
const PSKH_PAYLOAD = 4294967295
const DEFAULT = (seed = 1, effort = 1, profile_bins = 100, max_distance = 2.0, rolloff = 0.25, samples_per_symbol = 8, interpolation = 4, arrangement = "sum_power", smoothness = 3.0, phase_alpha = 3.476, phase_beta = 7.905, polynomial_order = 7, polynomial_memory = 8, memory = 1, rsse_memory = 2, rsse_subsets = 4, iterative_memory = 3, neighbors = 4, ep_rounds = 4, iterations = 20, flat_demappings = 1, multipath_demappings = 3, pilot_spacing = 32, max_delay = 4, max_carrier = 0.05, max_clock_ppm = 100, false_alarm_rate = 1e-08, code_rate = 0.6666666666666666, packet_size = 1024, frame_length = 100, precision = 0.1, symbols = 100000, samples = 100000, share = 0.99)
