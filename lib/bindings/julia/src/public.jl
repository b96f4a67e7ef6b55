# The names that the manual documents. The package also adds methods to Base's `run`, `reduce`, `merge`, `parse`,
# `map`, `length`, `copy`, `close` and `isopen`. Every other name may change.
const PUBLIC = Symbol.(split("""
    C Error Handle MAX_ANTENNAS MAX_POINTS check kernels version
    process! flush! reset! output_size delay description

    Constellation constellation papsk qam catalog catalog_revisions product layered layer layers load load_coordinates
    save text antennas bits on_sphere fingerprint coordinates labels bits_to_symbols symbols_to_bits
    Designer pm kmc eqpa packing pruned refined Refinement relabeled for_code
    d_min d_avg neighbors Neighbors distance_profile bit_errors_per_symbol_error
    Code nr_ldpc custom k n base_graph encode decode decode_soft Decoded

    Modulator rrc sinc2 t2 si from_pulse load_taps modulate samples_per_symbol span overhead vectors_per_observation
    nominal_bandwidth slerp
    PeakReducer from_samples gain evm_db
    LoadModulator scale
    Amplifier limiter rapp saleh from_table from_measurement load_table process input_backoff_db output_backoff_db gains
    memory fit_error_db fit_delay
    Supply supply_db supply_ebn0

    Channel awgn unitary rayleigh rician fixed sequence multipath from_paths with_offsets
    tx rx n0 matrix paths Paths offsets set_n0! set_frame! set_samples_per_symbol! ebn0_to_n0 n0_to_ebn0
    singular_values

    Demodulator demodulate SymbolModel observe
    Estimator ls mmse pilots symbols estimate Estimate estimate_paths mse
    Synchronizer burst_length payload frame find Burst
    Equalizer equalize Equalized set_channel!
    Detector default_detector ml dfe va ddfse rsse iterative list ep detect modulator branches_per_symbol
    Demapper llrs
    Link transmit receive demap bits_per_symbol frame_length code_bits bit_energy
    Sender send set_message! Receiver receive! counts hint Packet

    Meter samples mean_power paspr_db papr_db ccdf quantile_db
    Spectrum bins frequencies density bandwidth efficiency leakage_db
    measure Measurement
    capacity bicm_capacity gaussian_capacity llr_rate InformationRate union_bound union_bound_rayleigh

    Simulation simulation simulate sweep required_ebn0 run_frames resume next_frames link ebn0_db snr_db
    ErrorRates as_dict OperatingPoint CodedOperatingPoint peak_ebn0
    """))

# Julia before 1.11 cannot parse `public`.
VERSION >= v"1.11" && eval(Expr(:public, PUBLIC...))
