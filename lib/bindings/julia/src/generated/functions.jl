# Generated from the public headers by lib/bindings/generate_julia.py. Do not edit.

@bind keeps pskh_last_error()::Cstring
@bind creates pskh_constellation_create(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32, coordinates::Ptr{Cdouble}, labels::Ptr{UInt32})::pskh_status
@bind creates pskh_constellation_create_papsk(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32)::pskh_status
@bind creates pskh_constellation_create_qam(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32)::pskh_status
@bind creates pskh_constellation_create_eqpa(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32)::pskh_status
@bind creates pskh_constellation_create_kmc(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32, seed::UInt64)::pskh_status
@bind creates pskh_constellation_create_pm(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32, seed::UInt64)::pskh_status
@bind creates pskh_constellation_create_packing(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32, seed::UInt64)::pskh_status
@bind creates pskh_constellation_create_product(constellation::Ptr{Ptr{pskh_constellation}}, first::Ptr{pskh_constellation}, second::Ptr{pskh_constellation})::pskh_status
@bind creates pskh_constellation_create_layered(constellation::Ptr{Ptr{pskh_constellation}}, layer::Ptr{pskh_constellation}, count::UInt32)::pskh_status
@bind keeps pskh_constellation_antennas(constellation::Ptr{pskh_constellation})::UInt32
@bind keeps pskh_constellation_layers(constellation::Ptr{pskh_constellation})::UInt32
@bind creates pskh_constellation_layer(layer::Ptr{Ptr{pskh_constellation}}, constellation::Ptr{pskh_constellation}, index::UInt32)::pskh_status
@bind keeps pskh_constellation_points(constellation::Ptr{pskh_constellation})::UInt32
@bind keeps pskh_constellation_bits(constellation::Ptr{pskh_constellation})::UInt32
@bind keeps pskh_constellation_on_sphere(constellation::Ptr{pskh_constellation})::Cint
@bind keeps pskh_constellation_fingerprint(constellation::Ptr{pskh_constellation})::UInt64
@bind keeps pskh_constellation_coordinates(constellation::Ptr{pskh_constellation}, coordinates::Ptr{Cdouble}, capacity::Csize_t)::pskh_status
@bind keeps pskh_constellation_labels(constellation::Ptr{pskh_constellation}, labels::Ptr{UInt32}, capacity::Csize_t)::pskh_status
@bind keeps pskh_constellation_bits_to_symbols(constellation::Ptr{pskh_constellation}, bits::Ptr{UInt8}, count::Csize_t, symbols::Ptr{UInt32}, capacity::Csize_t)::pskh_status
@bind keeps pskh_constellation_symbols_to_bits(constellation::Ptr{pskh_constellation}, symbols::Ptr{UInt32}, count::Csize_t, bits::Ptr{UInt8}, capacity::Csize_t)::pskh_status
@bind creates pskh_modulator_create_rrc(modulator::Ptr{Ptr{pskh_modulator}}, constellation::Ptr{pskh_constellation}, rolloff::Cdouble, samples_per_symbol::UInt32)::pskh_status
@bind creates pskh_modulator_create_sinc2(modulator::Ptr{Ptr{pskh_modulator}}, constellation::Ptr{pskh_constellation}, samples_per_symbol::UInt32)::pskh_status
@bind creates pskh_modulator_create_t2(modulator::Ptr{Ptr{pskh_modulator}}, constellation::Ptr{pskh_constellation}, rolloff::Cdouble, samples_per_symbol::UInt32)::pskh_status
@bind creates pskh_modulator_create_si(modulator::Ptr{Ptr{pskh_modulator}}, constellation::Ptr{pskh_constellation}, rolloff::Cdouble, interpolation::UInt32, samples_per_symbol::UInt32)::pskh_status
@bind creates pskh_modulator_create_from_pulse(modulator::Ptr{Ptr{pskh_modulator}}, constellation::Ptr{pskh_constellation}, taps::Ptr{Cdouble}, count::Csize_t, samples_per_symbol::UInt32)::pskh_status
@bind resets pskh_modulator_reset(modulator::Ptr{pskh_modulator})::pskh_status
@bind sets pskh_modulator_set_span(modulator::Ptr{pskh_modulator}, span::UInt32)::pskh_status
@bind keeps pskh_modulator_description(modulator::Ptr{pskh_modulator})::Cstring
@bind keeps pskh_modulator_span(modulator::Ptr{pskh_modulator})::UInt32
@bind keeps pskh_modulator_antennas(modulator::Ptr{pskh_modulator})::UInt32
@bind keeps pskh_modulator_layers(modulator::Ptr{pskh_modulator})::UInt32
@bind keeps pskh_modulator_samples_per_symbol(modulator::Ptr{pskh_modulator})::UInt32
@bind keeps pskh_modulator_vectors_per_observation(modulator::Ptr{pskh_modulator})::UInt32
@bind keeps pskh_modulator_delay(modulator::Ptr{pskh_modulator})::UInt32
@bind keeps pskh_modulator_overhead(modulator::Ptr{pskh_modulator})::UInt32
@bind keeps pskh_modulator_nominal_bandwidth(modulator::Ptr{pskh_modulator}, bandwidth::Ptr{Cdouble})::pskh_status
@bind advances pskh_modulator_process(modulator::Ptr{pskh_modulator}, symbols::Ptr{UInt32}, count::Csize_t, samples::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_modulator_flush(modulator::Ptr{pskh_modulator}, samples::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_modulator_output_size(modulator::Ptr{pskh_modulator}, count::Csize_t)::Csize_t
@bind keeps pskh_slerp(from::Ptr{Cdouble}, to::Ptr{Cdouble}, antennas::UInt32, fraction::Cdouble, point::Ptr{Cdouble})::pskh_status
@bind creates pskh_amplifier_create_limiter(amplifier::Ptr{Ptr{pskh_amplifier}}, modulator::Ptr{pskh_modulator}, arrangement::pskh_arrangement, input_backoff_db::Cdouble)::pskh_status
@bind creates pskh_amplifier_create_rapp(amplifier::Ptr{Ptr{pskh_amplifier}}, modulator::Ptr{pskh_modulator}, arrangement::pskh_arrangement, input_backoff_db::Cdouble, smoothness::Cdouble)::pskh_status
@bind creates pskh_amplifier_create_saleh(amplifier::Ptr{Ptr{pskh_amplifier}}, modulator::Ptr{pskh_modulator}, arrangement::pskh_arrangement, input_backoff_db::Cdouble, phase_alpha::Cdouble, phase_beta::Cdouble)::pskh_status
@bind creates pskh_amplifier_create_from_samples(amplifier::Ptr{Ptr{pskh_amplifier}}, samples::Ptr{Cfloat}, count::Csize_t, antennas::UInt32, arrangement::pskh_arrangement, input_backoff_db::Cdouble, curve::pskh_curve, shape::Ptr{Cdouble})::pskh_status
@bind resets pskh_amplifier_reset(amplifier::Ptr{pskh_amplifier})::pskh_status
@bind keeps pskh_amplifier_antennas(amplifier::Ptr{pskh_amplifier})::UInt32
@bind keeps pskh_amplifier_memory(amplifier::Ptr{pskh_amplifier})::UInt32
@bind keeps pskh_amplifier_input_backoff_db(amplifier::Ptr{pskh_amplifier})::Cdouble
@bind keeps pskh_amplifier_output_backoff_db(amplifier::Ptr{pskh_amplifier})::Cdouble
@bind keeps pskh_amplifier_gains(amplifier::Ptr{pskh_amplifier}, gains::Ptr{Cfloat}, capacity::Csize_t)::pskh_status
@bind keeps pskh_amplifier_process(amplifier::Ptr{pskh_amplifier}, samples::Ptr{Cfloat}, count::Csize_t, amplified::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind creates pskh_channel_create_awgn(channel::Ptr{Ptr{pskh_channel}}, antennas::UInt32, seed::UInt64)::pskh_status
@bind creates pskh_channel_create_unitary(channel::Ptr{Ptr{pskh_channel}}, tx::UInt32, rx::UInt32, seed::UInt64)::pskh_status
@bind creates pskh_channel_create_rayleigh(channel::Ptr{Ptr{pskh_channel}}, tx::UInt32, rx::UInt32, seed::UInt64)::pskh_status
@bind creates pskh_channel_create_rician(channel::Ptr{Ptr{pskh_channel}}, tx::UInt32, rx::UInt32, k_factor::Cdouble, line_of_sight::Ptr{Cfloat}, seed::UInt64)::pskh_status
@bind creates pskh_channel_create_fixed(channel::Ptr{Ptr{pskh_channel}}, tx::UInt32, rx::UInt32, matrix::Ptr{Cfloat}, seed::UInt64)::pskh_status
@bind creates pskh_channel_create_sequence(channel::Ptr{Ptr{pskh_channel}}, tx::UInt32, rx::UInt32, matrices::Ptr{Cfloat}, count::Csize_t, seed::UInt64)::pskh_status
@bind creates pskh_channel_create_multipath(channel::Ptr{Ptr{pskh_channel}}, tx::UInt32, rx::UInt32, delays::Ptr{Cdouble}, powers_db::Ptr{Cdouble}, paths::UInt32, seed::UInt64)::pskh_status
@bind creates pskh_channel_create_tdl(channel::Ptr{Ptr{pskh_channel}}, tx::UInt32, rx::UInt32, profile::pskh_tdl_profile, delay_spread::Cdouble, seed::UInt64)::pskh_status
@bind creates pskh_channel_create_from_paths(channel::Ptr{Ptr{pskh_channel}}, tx::UInt32, rx::UInt32, matrices::Ptr{Cfloat}, delays::Ptr{Cdouble}, paths::UInt32, steps::Csize_t, count::Csize_t, seed::UInt64)::pskh_status
@bind sets pskh_channel_set_n0(channel::Ptr{pskh_channel}, n0::Cdouble)::pskh_status
@bind sets pskh_channel_set_correlation(channel::Ptr{pskh_channel}, tx_correlation::Ptr{Cfloat}, rx_correlation::Ptr{Cfloat})::pskh_status
@bind sets pskh_channel_set_doppler(channel::Ptr{pskh_channel}, doppler::Cdouble)::pskh_status
@bind sets pskh_channel_set_hold(channel::Ptr{pskh_channel}, symbols::UInt32)::pskh_status
@bind sets pskh_channel_set_samples_per_symbol(channel::Ptr{pskh_channel}, samples_per_symbol::UInt32)::pskh_status
@bind sets pskh_channel_set_offsets(channel::Ptr{pskh_channel}, offsets::Ptr{pskh_offsets})::pskh_status
@bind keeps pskh_channel_offsets(channel::Ptr{pskh_channel}, offsets::Ptr{pskh_offsets})::pskh_status
@bind sets pskh_channel_set_frame(channel::Ptr{pskh_channel}, frame::UInt64)::pskh_status
@bind resets pskh_channel_reset(channel::Ptr{pskh_channel})::pskh_status
@bind keeps pskh_channel_tx(channel::Ptr{pskh_channel})::UInt32
@bind keeps pskh_channel_rx(channel::Ptr{pskh_channel})::UInt32
@bind keeps pskh_channel_matrix(channel::Ptr{pskh_channel}, matrix::Ptr{Cfloat}, capacity::Csize_t)::pskh_status
@bind keeps pskh_channel_path_count(channel::Ptr{pskh_channel})::UInt32
@bind keeps pskh_channel_paths(channel::Ptr{pskh_channel}, matrices::Ptr{Cfloat}, delays::Ptr{Cdouble}, capacity::Csize_t)::pskh_status
@bind advances pskh_channel_process(channel::Ptr{pskh_channel}, samples::Ptr{Cfloat}, count::Csize_t, received::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_channel_flush(channel::Ptr{pskh_channel}, received::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_channel_output_size(channel::Ptr{pskh_channel}, count::Csize_t)::Csize_t
@bind keeps pskh_channel_ebn0_to_n0(channel::Ptr{pskh_channel}, constellation::Ptr{pskh_constellation}, ebn0_db::Cdouble, n0::Ptr{Cdouble})::pskh_status
@bind keeps pskh_channel_n0_to_ebn0(channel::Ptr{pskh_channel}, constellation::Ptr{pskh_constellation}, n0::Cdouble, ebn0_db::Ptr{Cdouble})::pskh_status
@bind keeps pskh_singular_values(matrix::Ptr{Cfloat}, tx::UInt32, rx::UInt32, values::Ptr{Cdouble}, capacity::Csize_t)::pskh_status
@bind keeps pskh_capacity(constellation::Ptr{pskh_constellation}, channel::Ptr{pskh_channel}, n0::Cdouble, samples::UInt64, progress::pskh_progress, context::Ptr{Cvoid}, rate::Ptr{pskh_information_rate})::pskh_status
@bind keeps pskh_bicm_capacity(constellation::Ptr{pskh_constellation}, channel::Ptr{pskh_channel}, n0::Cdouble, samples::UInt64, progress::pskh_progress, context::Ptr{Cvoid}, rate::Ptr{pskh_information_rate})::pskh_status
@bind keeps pskh_gaussian_capacity(channel::Ptr{pskh_channel}, n0::Cdouble, samples::UInt64, progress::pskh_progress, context::Ptr{Cvoid}, rate::Ptr{pskh_information_rate})::pskh_status
@bind keeps pskh_llr_rate(llrs::Ptr{Cfloat}, bits::Ptr{UInt8}, count::Csize_t, bits_per_symbol::UInt32, rate::Ptr{pskh_information_rate})::pskh_status
@bind keeps pskh_union_bound(constellation::Ptr{pskh_constellation}, matrix::Ptr{Cfloat}, rx::UInt32, n0::Cdouble, progress::pskh_progress, context::Ptr{Cvoid}, ser::Ptr{Cdouble})::pskh_status
@bind keeps pskh_union_bound_rayleigh(constellation::Ptr{pskh_constellation}, rx::UInt32, n0::Cdouble, progress::pskh_progress, context::Ptr{Cvoid}, ser::Ptr{Cdouble})::pskh_status
@bind creates pskh_constellation_create_catalog(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32, revision::UInt32)::pskh_status
@bind creates pskh_constellation_create_catalog_family(constellation::Ptr{Ptr{pskh_constellation}}, family::Cstring, antennas::UInt32, points::UInt32, revision::UInt32)::pskh_status
@bind keeps pskh_catalog_revisions(antennas::UInt32, points::UInt32)::UInt32
@bind creates pskh_code_create_nr_ldpc(code::Ptr{Ptr{pskh_code}}, k::UInt32, n::UInt32)::pskh_status
@bind creates pskh_code_create_nr_ldpc_on_graph(code::Ptr{Ptr{pskh_code}}, k::UInt32, n::UInt32, base_graph::UInt32)::pskh_status
@bind creates pskh_code_create_custom(code::Ptr{Ptr{pskh_code}}, name::Cstring, k::UInt32, n::UInt32, encode::pskh_encode_callback, decode::pskh_decode_callback, context::Ptr{Cvoid})::pskh_status
@bind keeps pskh_code_k(code::Ptr{pskh_code})::UInt32
@bind keeps pskh_code_n(code::Ptr{pskh_code})::UInt32
@bind keeps pskh_code_base_graph(code::Ptr{pskh_code})::UInt32
@bind sets pskh_code_set_iterations(code::Ptr{pskh_code}, iterations::UInt32)::pskh_status
@bind keeps pskh_code_encode(code::Ptr{pskh_code}, bits::Ptr{UInt8}, count::Csize_t, words::Ptr{UInt8}, capacity::Csize_t)::pskh_status
@bind keeps pskh_code_decode(code::Ptr{pskh_code}, llrs::Ptr{Cfloat}, count::Csize_t, bits::Ptr{UInt8}, extrinsic::Ptr{Cfloat}, valid::Ptr{UInt8}, capacity::Csize_t)::pskh_status
@bind creates pskh_detector_create_default(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator})::pskh_status
@bind creates pskh_detector_create_ml(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator})::pskh_status
@bind creates pskh_detector_create_dfe(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator})::pskh_status
@bind creates pskh_detector_create_va(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator}, memory::UInt32)::pskh_status
@bind creates pskh_detector_create_ddfse(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator}, memory::UInt32)::pskh_status
@bind creates pskh_detector_create_rsse(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator}, subsets::Ptr{UInt32}, memory::UInt32)::pskh_status
@bind creates pskh_detector_create_iterative(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator}, memory::UInt32, neighbors::UInt32)::pskh_status
@bind creates pskh_detector_create_list(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator}, memory::UInt32, candidates::UInt32, passes::UInt32)::pskh_status
@bind creates pskh_detector_create_ep(detector::Ptr{Ptr{pskh_detector}}, modulator::Ptr{pskh_modulator}, rounds::UInt32)::pskh_status
@bind sets pskh_detector_set_fixed_neighbors(detector::Ptr{pskh_detector}, fixed::Cint)::pskh_status
@bind sets pskh_detector_set_channel(detector::Ptr{pskh_detector}, matrix::Ptr{Cfloat}, rx::UInt32)::pskh_status
@bind advances pskh_detector_process(detector::Ptr{pskh_detector}, observations::Ptr{Cfloat}, count::Csize_t, symbols::Ptr{UInt32}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind alters pskh_detector_process_varying(detector::Ptr{pskh_detector}, observations::Ptr{Cfloat}, count::Csize_t, matrices::Ptr{Cfloat}, rx::UInt32, symbols::Ptr{UInt32}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_detector_flush(detector::Ptr{pskh_detector}, symbols::Ptr{UInt32}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind resets pskh_detector_reset(detector::Ptr{pskh_detector})::pskh_status
@bind keeps pskh_detector_output_size(detector::Ptr{pskh_detector}, count::Csize_t)::Csize_t
@bind keeps pskh_detector_delay(detector::Ptr{pskh_detector})::UInt32
@bind keeps pskh_detector_branches_per_symbol(detector::Ptr{pskh_detector})::UInt64
@bind keeps pskh_detector_description(detector::Ptr{pskh_detector})::Cstring
@bind creates pskh_demapper_create(demapper::Ptr{Ptr{pskh_demapper}}, detector::Ptr{pskh_detector})::pskh_status
@bind sets pskh_demapper_set_channel(demapper::Ptr{pskh_demapper}, matrix::Ptr{Cfloat}, rx::UInt32)::pskh_status
@bind sets pskh_demapper_set_n0(demapper::Ptr{pskh_demapper}, n0::Cdouble)::pskh_status
@bind sets pskh_demapper_set_max_log(demapper::Ptr{pskh_demapper}, max_log::Cint)::pskh_status
@bind sets pskh_demapper_set_extrinsic(demapper::Ptr{pskh_demapper}, extrinsic::Cint)::pskh_status
@bind advances pskh_demapper_process(demapper::Ptr{pskh_demapper}, observations::Ptr{Cfloat}, count::Csize_t, priors::Ptr{Cfloat}, prior_count::Csize_t, llrs::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind alters pskh_demapper_process_varying(demapper::Ptr{pskh_demapper}, observations::Ptr{Cfloat}, count::Csize_t, matrices::Ptr{Cfloat}, rx::UInt32, n0::Ptr{Cdouble}, priors::Ptr{Cfloat}, prior_count::Csize_t, llrs::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_demapper_flush(demapper::Ptr{pskh_demapper}, llrs::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind resets pskh_demapper_reset(demapper::Ptr{pskh_demapper})::pskh_status
@bind keeps pskh_demapper_output_size(demapper::Ptr{pskh_demapper}, count::Csize_t)::Csize_t
@bind keeps pskh_demapper_delay(demapper::Ptr{pskh_demapper})::UInt32
@bind creates pskh_demodulator_create(demodulator::Ptr{Ptr{pskh_demodulator}}, modulator::Ptr{pskh_modulator}, rx::UInt32)::pskh_status
@bind resets pskh_demodulator_reset(demodulator::Ptr{pskh_demodulator})::pskh_status
@bind keeps pskh_demodulator_rx(demodulator::Ptr{pskh_demodulator})::UInt32
@bind keeps pskh_demodulator_delay(demodulator::Ptr{pskh_demodulator})::UInt32
@bind advances pskh_demodulator_process(demodulator::Ptr{pskh_demodulator}, samples::Ptr{Cfloat}, count::Csize_t, observations::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_demodulator_flush(demodulator::Ptr{pskh_demodulator}, observations::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_demodulator_output_size(demodulator::Ptr{pskh_demodulator}, count::Csize_t)::Csize_t
@bind creates pskh_designer_create(designer::Ptr{Ptr{pskh_designer}})::pskh_status
@bind sets pskh_designer_set_seed(designer::Ptr{pskh_designer}, seed::UInt64)::pskh_status
@bind sets pskh_designer_set_effort(designer::Ptr{pskh_designer}, effort::Cdouble)::pskh_status
@bind sets pskh_designer_set_progress(designer::Ptr{pskh_designer}, progress::pskh_progress, context::Ptr{Cvoid})::pskh_status
@bind creates pskh_constellation_create_designed(constellation::Ptr{Ptr{pskh_constellation}}, method::pskh_design_method, antennas::UInt32, points::UInt32, designer::Ptr{pskh_designer})::pskh_status
@bind creates pskh_constellation_create_pruned(constellation::Ptr{Ptr{pskh_constellation}}, antennas::UInt32, points::UInt32, coordinates::Ptr{Cdouble}, count::UInt32, designer::Ptr{pskh_designer})::pskh_status
@bind creates pskh_constellation_create_refined(constellation::Ptr{Ptr{pskh_constellation}}, original::Ptr{pskh_constellation}, ebn0_db::Cdouble, rayleigh_rx::UInt32, designer::Ptr{pskh_designer}, refinement::Ptr{pskh_refinement})::pskh_status
@bind creates pskh_constellation_create_relabeled(constellation::Ptr{Ptr{pskh_constellation}}, original::Ptr{pskh_constellation}, ebn0_db::Cdouble, designer::Ptr{pskh_designer})::pskh_status
@bind creates pskh_constellation_create_for_code(constellation::Ptr{Ptr{pskh_constellation}}, original::Ptr{pskh_constellation}, esn0_db::Cdouble, rayleigh_rx::UInt32, feedback::Cdouble, keep_points::Cint, designer::Ptr{pskh_designer})::pskh_status
@bind keeps pskh_constellation_bit_errors_per_symbol_error(constellation::Ptr{pskh_constellation}, ebn0_db::Cdouble, bit_errors::Ptr{Cdouble})::pskh_status
@bind keeps pskh_constellation_d_min(constellation::Ptr{pskh_constellation}, distance::Ptr{Cdouble})::pskh_status
@bind keeps pskh_constellation_d_avg(constellation::Ptr{pskh_constellation}, distance::Ptr{Cdouble})::pskh_status
@bind keeps pskh_constellation_neighbors(constellation::Ptr{pskh_constellation}, neighbors::UInt32, symbols::Ptr{UInt32}, distances::Ptr{Cdouble}, capacity::Csize_t)::pskh_status
@bind keeps pskh_constellation_distance_profile(constellation::Ptr{pskh_constellation}, max_distance::Cdouble, profile::Ptr{Cdouble}, bins::Csize_t)::pskh_status
@bind creates pskh_equalizer_create(equalizer::Ptr{Ptr{pskh_equalizer}}, modulator::Ptr{pskh_modulator}, rx::UInt32)::pskh_status
@bind resets pskh_equalizer_reset(equalizer::Ptr{pskh_equalizer})::pskh_status
@bind sets pskh_equalizer_set_channel(equalizer::Ptr{pskh_equalizer}, matrices::Ptr{Cfloat}, delays::Ptr{Cdouble}, paths::UInt32, steps::Csize_t, hold::UInt32, n0::Cdouble)::pskh_status
@bind sets pskh_equalizer_set_symbols(equalizer::Ptr{pskh_equalizer}, symbols::UInt64)::pskh_status
@bind sets pskh_equalizer_set_priors(equalizer::Ptr{pskh_equalizer}, priors::Ptr{Cfloat}, prior_count::Csize_t)::pskh_status
@bind advances pskh_equalizer_process(equalizer::Ptr{pskh_equalizer}, samples::Ptr{Cfloat}, count::Csize_t, observations::Ptr{Cfloat}, matrices::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_equalizer_flush(equalizer::Ptr{pskh_equalizer}, observations::Ptr{Cfloat}, matrices::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_equalizer_output_size(equalizer::Ptr{pskh_equalizer}, count::Csize_t)::Csize_t
@bind keeps pskh_error_rates_merge(total::Ptr{pskh_error_rates}, part::Ptr{pskh_error_rates})::pskh_status
@bind creates pskh_estimator_create_ls(estimator::Ptr{Ptr{pskh_estimator}}, modulator::Ptr{pskh_modulator}, pilots::UInt32)::pskh_status
@bind creates pskh_estimator_create_mmse(estimator::Ptr{Ptr{pskh_estimator}}, modulator::Ptr{pskh_modulator}, pilots::UInt32, variance::Cdouble)::pskh_status
@bind creates pskh_estimator_create_multipath(estimator::Ptr{Ptr{pskh_estimator}}, modulator::Ptr{pskh_modulator}, pilots::UInt32, max_delay::Cdouble)::pskh_status
@bind keeps pskh_estimator_pilots(estimator::Ptr{pskh_estimator})::UInt32
@bind keeps pskh_estimator_symbols(estimator::Ptr{pskh_estimator}, symbols::Ptr{UInt32}, capacity::Csize_t)::pskh_status
@bind keeps pskh_estimator_estimate(estimator::Ptr{pskh_estimator}, observations::Ptr{Cfloat}, count::Csize_t, rx::UInt32, known_n0::Cdouble, matrix::Ptr{Cfloat}, capacity::Csize_t, n0::Ptr{Cdouble})::pskh_status
@bind keeps pskh_estimator_estimate_paths(estimator::Ptr{pskh_estimator}, samples::Ptr{Cfloat}, count::Csize_t, rx::UInt32, matrices::Ptr{Cfloat}, delays::Ptr{Cdouble}, capacity::Csize_t, paths::Ptr{UInt32}, n0::Ptr{Cdouble})::pskh_status
@bind keeps pskh_estimator_mse(estimator::Ptr{pskh_estimator}, n0::Cdouble, mse::Ptr{Cdouble})::pskh_status
@bind creates pskh_constellation_load(constellation::Ptr{Ptr{pskh_constellation}}, path::Cstring, antennas::UInt32)::pskh_status
@bind creates pskh_constellation_parse(constellation::Ptr{Ptr{pskh_constellation}}, text::Ptr{Cchar}, size::Csize_t, antennas::UInt32)::pskh_status
@bind keeps pskh_constellation_save(constellation::Ptr{pskh_constellation}, path::Cstring)::pskh_status
@bind keeps pskh_constellation_text_size(constellation::Ptr{pskh_constellation})::Csize_t
@bind keeps pskh_constellation_text(constellation::Ptr{pskh_constellation}, text::Ptr{Cchar}, capacity::Csize_t)::pskh_status
@bind keeps pskh_coordinates_load(path::Cstring, antennas::UInt32, coordinates::Ptr{Cdouble}, capacity::Csize_t, found_antennas::Ptr{UInt32}, found_points::Ptr{UInt32})::pskh_status
@bind keeps pskh_coordinates_parse(text::Ptr{Cchar}, size::Csize_t, antennas::UInt32, coordinates::Ptr{Cdouble}, capacity::Csize_t, found_antennas::Ptr{UInt32}, found_points::Ptr{UInt32})::pskh_status
@bind keeps pskh_labels_load(path::Cstring, points::UInt32, labels::Ptr{UInt32})::pskh_status
@bind keeps pskh_labels_parse(text::Ptr{Cchar}, size::Csize_t, points::UInt32, labels::Ptr{UInt32})::pskh_status
@bind keeps pskh_taps_load(path::Cstring, taps::Ptr{Cdouble}, capacity::Csize_t, count::Ptr{Csize_t})::pskh_status
@bind keeps pskh_taps_parse(text::Ptr{Cchar}, size::Csize_t, taps::Ptr{Cdouble}, capacity::Csize_t, count::Ptr{Csize_t})::pskh_status
@bind keeps pskh_table_load(path::Cstring, kind::pskh_table_kind, rows::Ptr{Cdouble}, capacity::Csize_t, count::Ptr{Csize_t})::pskh_status
@bind keeps pskh_table_parse(text::Ptr{Cchar}, size::Csize_t, kind::pskh_table_kind, rows::Ptr{Cdouble}, capacity::Csize_t, count::Ptr{Csize_t})::pskh_status
@bind creates pskh_peak_reducer_create(reducer::Ptr{Ptr{pskh_peak_reducer}}, modulator::Ptr{pskh_modulator}, arrangement::pskh_arrangement, evm_db::Cdouble)::pskh_status
@bind creates pskh_peak_reducer_create_for_code_rate(reducer::Ptr{Ptr{pskh_peak_reducer}}, modulator::Ptr{pskh_modulator}, arrangement::pskh_arrangement, code_rate::Cdouble)::pskh_status
@bind creates pskh_peak_reducer_create_from_samples(reducer::Ptr{Ptr{pskh_peak_reducer}}, samples::Ptr{Cfloat}, count::Csize_t, antennas::UInt32, samples_per_symbol::UInt32, bandwidth::Cdouble, arrangement::pskh_arrangement, evm_db::Cdouble)::pskh_status
@bind resets pskh_peak_reducer_reset(reducer::Ptr{pskh_peak_reducer})::pskh_status
@bind keeps pskh_peak_reducer_antennas(reducer::Ptr{pskh_peak_reducer})::UInt32
@bind keeps pskh_peak_reducer_delay(reducer::Ptr{pskh_peak_reducer})::UInt32
@bind keeps pskh_peak_reducer_gain(reducer::Ptr{pskh_peak_reducer})::Cdouble
@bind keeps pskh_peak_reducer_evm_db(reducer::Ptr{pskh_peak_reducer})::Cdouble
@bind advances pskh_peak_reducer_process(reducer::Ptr{pskh_peak_reducer}, samples::Ptr{Cfloat}, count::Csize_t, reduced::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_peak_reducer_flush(reducer::Ptr{pskh_peak_reducer}, reduced::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_peak_reducer_output_size(reducer::Ptr{pskh_peak_reducer}, count::Csize_t)::Csize_t
@bind creates pskh_amplifier_create_behind(amplifier::Ptr{Ptr{pskh_amplifier}}, original::Ptr{pskh_amplifier}, modulator::Ptr{pskh_modulator}, reducer::Ptr{pskh_peak_reducer})::pskh_status
@bind creates pskh_load_modulator_create(stage::Ptr{Ptr{pskh_load_modulator}}, modulator::Ptr{pskh_modulator}, reducer::Ptr{pskh_peak_reducer}, bits::UInt32, values::Ptr{Cfloat}, size::Csize_t, scale::Cdouble, noise_shaping::Cint)::pskh_status
@bind creates pskh_load_modulator_create_from_samples(stage::Ptr{Ptr{pskh_load_modulator}}, samples::Ptr{Cfloat}, count::Csize_t, antennas::UInt32, samples_per_symbol::UInt32, bandwidth::Cdouble, bits::UInt32, values::Ptr{Cfloat}, size::Csize_t, scale::Cdouble, noise_shaping::Cint)::pskh_status
@bind resets pskh_load_modulator_reset(stage::Ptr{pskh_load_modulator})::pskh_status
@bind keeps pskh_load_modulator_antennas(stage::Ptr{pskh_load_modulator})::UInt32
@bind keeps pskh_load_modulator_scale(stage::Ptr{pskh_load_modulator})::Cdouble
@bind keeps pskh_load_modulator_evm_db(stage::Ptr{pskh_load_modulator})::Cdouble
@bind keeps pskh_load_modulator_gains(stage::Ptr{pskh_load_modulator}, gains::Ptr{Cfloat}, capacity::Csize_t)::pskh_status
@bind advances pskh_load_modulator_process(stage::Ptr{pskh_load_modulator}, samples::Ptr{Cfloat}, count::Csize_t, switched::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind creates pskh_supply_create(supply::Ptr{Ptr{pskh_supply}}, kind::pskh_supply_kind, arrangement::pskh_arrangement, loss_db::Cdouble)::pskh_status
@bind creates pskh_supply_create_from_table(supply::Ptr{Ptr{pskh_supply}}, rows::Ptr{Cdouble}, count::Csize_t, arrangement::pskh_arrangement, loss_db::Cdouble)::pskh_status
@bind keeps pskh_supply_ebn0(ebn0_db::Cdouble, supply_db::Cdouble, supply_ebn0_db::Ptr{Cdouble})::pskh_status
@bind creates pskh_synchronizer_create(synchronizer::Ptr{Ptr{pskh_synchronizer}}, modulator::Ptr{pskh_modulator}, rx::UInt32, symbols::UInt32, preamble::UInt32, pilot_spacing::UInt32, max_delay::Cdouble)::pskh_status
@bind resets pskh_synchronizer_reset(synchronizer::Ptr{pskh_synchronizer})::pskh_status
@bind sets pskh_synchronizer_set_range(synchronizer::Ptr{pskh_synchronizer}, max_carrier::Cdouble, max_clock_ppm::Cdouble)::pskh_status
@bind sets pskh_synchronizer_set_false_alarm_rate(synchronizer::Ptr{pskh_synchronizer}, rate::Cdouble)::pskh_status
@bind keeps pskh_synchronizer_burst_length(synchronizer::Ptr{pskh_synchronizer})::UInt32
@bind keeps pskh_synchronizer_layout(synchronizer::Ptr{pskh_synchronizer}, layout::Ptr{UInt32}, capacity::Csize_t)::pskh_status
@bind advances pskh_synchronizer_process(synchronizer::Ptr{pskh_synchronizer}, samples::Ptr{Cfloat}, count::Csize_t, consumed::Ptr{Csize_t}, burst::Ptr{pskh_burst})::pskh_status
@bind flushes pskh_synchronizer_flush(synchronizer::Ptr{pskh_synchronizer}, burst::Ptr{pskh_burst})::pskh_status
@bind creates pskh_link_create(link::Ptr{Ptr{pskh_link}}, modulator::Ptr{pskh_modulator})::pskh_status
@bind sets pskh_link_set_code(link::Ptr{pskh_link}, code::Ptr{pskh_code})::pskh_status
@bind sets pskh_link_set_words(link::Ptr{pskh_link}, words::UInt32)::pskh_status
@bind sets pskh_link_set_interleaver(link::Ptr{pskh_link}, interleaver::pskh_interleaver)::pskh_status
@bind sets pskh_link_set_demap_iterations(link::Ptr{pskh_link}, demap_iterations::UInt32)::pskh_status
@bind sets pskh_link_set_max_log(link::Ptr{pskh_link}, max_log::Cint)::pskh_status
@bind sets pskh_link_set_detector(link::Ptr{pskh_link}, detector::Ptr{pskh_detector})::pskh_status
@bind sets pskh_link_set_peak_reducer(link::Ptr{pskh_link}, reducer::Ptr{pskh_peak_reducer})::pskh_status
@bind sets pskh_link_set_load_modulator(link::Ptr{pskh_link}, stage::Ptr{pskh_load_modulator})::pskh_status
@bind sets pskh_link_set_supply(link::Ptr{pskh_link}, supply::Ptr{pskh_supply})::pskh_status
@bind sets pskh_link_set_amplifier(link::Ptr{pskh_link}, amplifier::Ptr{pskh_amplifier})::pskh_status
@bind sets pskh_link_set_estimator(link::Ptr{pskh_link}, estimator::Ptr{pskh_estimator})::pskh_status
@bind sets pskh_link_set_synchronizer(link::Ptr{pskh_link}, synchronizer::Ptr{pskh_synchronizer})::pskh_status
@bind sets pskh_link_set_frame_length(link::Ptr{pskh_link}, symbols::UInt32)::pskh_status
@bind keeps pskh_link_frame_length(link::Ptr{pskh_link})::UInt32
@bind keeps pskh_link_bits(link::Ptr{pskh_link})::UInt64
@bind keeps pskh_link_code_bits(link::Ptr{pskh_link})::UInt32
@bind keeps pskh_link_antennas(link::Ptr{pskh_link})::UInt32
@bind keeps pskh_link_samples_per_symbol(link::Ptr{pskh_link})::UInt32
@bind keeps pskh_link_bits_per_symbol(link::Ptr{pskh_link})::UInt32
@bind keeps pskh_link_bit_energy(link::Ptr{pskh_link})::Cdouble
@bind keeps pskh_link_output_size(link::Ptr{pskh_link}, count::Csize_t)::Csize_t
@bind keeps pskh_link_transmit(link::Ptr{pskh_link}, bits::Ptr{UInt8}, count::Csize_t, samples::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_link_receive(link::Ptr{pskh_link}, samples::Ptr{Cfloat}, count::Csize_t, state::Ptr{pskh_channel_state}, bits::Ptr{UInt8}, capacity::Csize_t, written::Ptr{Csize_t}, extrinsic::Ptr{Cfloat}, valid::Ptr{UInt8})::pskh_status
@bind keeps pskh_link_map(link::Ptr{pskh_link}, bits::Ptr{UInt8}, count::Csize_t, vectors::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_link_demap(link::Ptr{pskh_link}, observations::Ptr{Cfloat}, count::Csize_t, state::Ptr{pskh_channel_state}, bits::Ptr{UInt8}, capacity::Csize_t, written::Ptr{Csize_t}, extrinsic::Ptr{Cfloat}, valid::Ptr{UInt8})::pskh_status
@bind creates pskh_meter_create(meter::Ptr{Ptr{pskh_meter}}, antennas::UInt32)::pskh_status
@bind resets pskh_meter_reset(meter::Ptr{pskh_meter})::pskh_status
@bind sets pskh_meter_set_oversampling(meter::Ptr{pskh_meter}, factor::UInt32)::pskh_status
@bind advances pskh_meter_process(meter::Ptr{pskh_meter}, samples::Ptr{Cfloat}, count::Csize_t)::pskh_status
@bind keeps pskh_meter_antennas(meter::Ptr{pskh_meter})::UInt32
@bind keeps pskh_meter_samples(meter::Ptr{pskh_meter})::UInt64
@bind keeps pskh_meter_mean_power(meter::Ptr{pskh_meter})::Cdouble
@bind keeps pskh_meter_paspr_db(meter::Ptr{pskh_meter}, paspr_db::Ptr{Cdouble})::pskh_status
@bind keeps pskh_meter_papr_db(meter::Ptr{pskh_meter}, antenna::UInt32, papr_db::Ptr{Cdouble})::pskh_status
@bind keeps pskh_meter_ccdf(meter::Ptr{pskh_meter}, level_db::Cdouble, share::Ptr{Cdouble})::pskh_status
@bind keeps pskh_meter_quantile_db(meter::Ptr{pskh_meter}, share::Cdouble, level_db::Ptr{Cdouble})::pskh_status
@bind keeps pskh_meter_supply_db(meter::Ptr{pskh_meter}, supply::Ptr{pskh_supply}, amplifier::Ptr{pskh_amplifier}, supply_db::Ptr{Cdouble})::pskh_status
@bind creates pskh_simulation_create_from_link(simulation::Ptr{Ptr{pskh_simulation}}, link::Ptr{pskh_link}, channel::Ptr{pskh_channel})::pskh_status
@bind creates pskh_simulation_link(link::Ptr{Ptr{pskh_link}}, simulation::Ptr{pskh_simulation})::pskh_status
@bind creates pskh_simulation_create(simulation::Ptr{Ptr{pskh_simulation}}, modulator::Ptr{pskh_modulator}, channel::Ptr{pskh_channel}, detector::Ptr{pskh_detector})::pskh_status
@bind sets pskh_simulation_set_seed(simulation::Ptr{pskh_simulation}, seed::UInt64)::pskh_status
@bind sets pskh_simulation_set_threads(simulation::Ptr{pskh_simulation}, threads::UInt32)::pskh_status
@bind sets pskh_simulation_set_frame_length(simulation::Ptr{pskh_simulation}, symbols::UInt32)::pskh_status
@bind sets pskh_simulation_set_precision(simulation::Ptr{pskh_simulation}, precision::Cdouble)::pskh_status
@bind sets pskh_simulation_set_max_frames(simulation::Ptr{pskh_simulation}, frames::UInt64)::pskh_status
@bind sets pskh_simulation_set_waveform(simulation::Ptr{pskh_simulation}, waveform::Cint)::pskh_status
@bind sets pskh_simulation_set_amplifier(simulation::Ptr{pskh_simulation}, amplifier::Ptr{pskh_amplifier})::pskh_status
@bind sets pskh_simulation_set_peak_reducer(simulation::Ptr{pskh_simulation}, reducer::Ptr{pskh_peak_reducer})::pskh_status
@bind sets pskh_simulation_set_estimator(simulation::Ptr{pskh_simulation}, estimator::Ptr{pskh_estimator})::pskh_status
@bind sets pskh_simulation_set_synchronizer(simulation::Ptr{pskh_simulation}, synchronizer::Ptr{pskh_synchronizer})::pskh_status
@bind sets pskh_simulation_set_code(simulation::Ptr{pskh_simulation}, code::Ptr{pskh_code}, interleaver::pskh_interleaver, demap_iterations::UInt32)::pskh_status
@bind sets pskh_simulation_set_importance_sampling(simulation::Ptr{pskh_simulation}, enabled::Cint)::pskh_status
@bind sets pskh_simulation_set_checkpoint(simulation::Ptr{pskh_simulation}, path::Cstring)::pskh_status
@bind sets pskh_simulation_set_progress(simulation::Ptr{pskh_simulation}, progress::pskh_progress, context::Ptr{Cvoid})::pskh_status
@bind sets pskh_simulation_set_executor(simulation::Ptr{pskh_simulation}, executor::pskh_executor, context::Ptr{Cvoid}, workers::UInt32)::pskh_status
@bind keeps pskh_simulation_warning(simulation::Ptr{pskh_simulation}, rates::Ptr{pskh_error_rates})::Cstring
@bind keeps pskh_simulation_description(simulation::Ptr{pskh_simulation})::Cstring
@bind keeps pskh_simulation_snr_db(simulation::Ptr{pskh_simulation}, ebn0_db::Cdouble)::Cdouble
@bind keeps pskh_simulation_ebn0_db(simulation::Ptr{pskh_simulation}, snr_db::Cdouble)::Cdouble
@bind keeps pskh_simulation_run(simulation::Ptr{pskh_simulation}, ebn0_db::Cdouble, rates::Ptr{pskh_error_rates})::pskh_status
@bind keeps pskh_simulation_sweep(simulation::Ptr{pskh_simulation}, ebn0_db::Ptr{Cdouble}, count::Csize_t, rates::Ptr{pskh_error_rates})::pskh_status
@bind keeps pskh_simulation_run_frames(simulation::Ptr{pskh_simulation}, ebn0_db::Cdouble, first::UInt64, count::UInt64, rates::Ptr{pskh_error_rates})::pskh_status
@bind keeps pskh_simulation_resume(simulation::Ptr{pskh_simulation}, ebn0_db::Cdouble, rates::Ptr{pskh_error_rates})::pskh_status
@bind keeps pskh_simulation_next_frames(simulation::Ptr{pskh_simulation}, rates::Ptr{pskh_error_rates}, count::Ptr{UInt64}, fraction::Ptr{Cdouble})::pskh_status
@bind keeps pskh_simulation_save(simulation::Ptr{pskh_simulation}, rates::Ptr{pskh_error_rates})::pskh_status
@bind keeps pskh_simulation_required_ebn0(simulation::Ptr{pskh_simulation}, ser::Cdouble, point::Ptr{pskh_operating_point})::pskh_status
@bind keeps pskh_simulation_required_ebn0_for_bler(simulation::Ptr{pskh_simulation}, bler::Cdouble, point::Ptr{pskh_operating_point})::pskh_status
@bind keeps pskh_peak_ebn0(ebn0_db::Cdouble, paspr_db::Cdouble, peak_ebn0_db::Ptr{Cdouble})::pskh_status
@bind creates pskh_spectrum_create(spectrum::Ptr{Ptr{pskh_spectrum}}, antennas::UInt32, samples_per_symbol::Cdouble, bins::UInt32)::pskh_status
@bind resets pskh_spectrum_reset(spectrum::Ptr{pskh_spectrum})::pskh_status
@bind advances pskh_spectrum_process(spectrum::Ptr{pskh_spectrum}, samples::Ptr{Cfloat}, count::Csize_t)::pskh_status
@bind keeps pskh_spectrum_antennas(spectrum::Ptr{pskh_spectrum})::UInt32
@bind keeps pskh_spectrum_bins(spectrum::Ptr{pskh_spectrum})::UInt32
@bind keeps pskh_spectrum_density(spectrum::Ptr{pskh_spectrum}, density::Ptr{Cdouble}, capacity::Csize_t)::pskh_status
@bind keeps pskh_spectrum_bandwidth(spectrum::Ptr{pskh_spectrum}, share::Cdouble, bandwidth::Ptr{Cdouble})::pskh_status
@bind keeps pskh_spectrum_efficiency(spectrum::Ptr{pskh_spectrum}, bits::Cdouble, share::Cdouble, efficiency::Ptr{Cdouble})::pskh_status
@bind keeps pskh_spectrum_leakage_db(spectrum::Ptr{pskh_spectrum}, width::Cdouble, spacing::Cdouble, leakage_db::Ptr{Cdouble})::pskh_status
@bind keeps pskh_link_measure(link::Ptr{pskh_link}, symbols::UInt64, seed::UInt64, search::pskh_peak_search, meter::Ptr{pskh_meter}, spectrum::Ptr{pskh_spectrum}, progress::pskh_progress, context::Ptr{Cvoid})::pskh_status
@bind keeps pskh_link_supply_db(link::Ptr{pskh_link}, meter::Ptr{pskh_meter}, supply_db::Ptr{Cdouble})::pskh_status
@bind keeps pskh_simulation_llr_rate(simulation::Ptr{pskh_simulation}, ebn0_db::Cdouble, symbols::UInt64, rate::Ptr{pskh_information_rate})::pskh_status
@bind creates pskh_amplifier_create_from_table(amplifier::Ptr{Ptr{pskh_amplifier}}, rows::Ptr{Cdouble}, count::Csize_t)::pskh_status
@bind creates pskh_amplifier_create_from_measurement(amplifier::Ptr{Ptr{pskh_amplifier}}, inputs::Ptr{Cfloat}, input_count::Csize_t, outputs::Ptr{Cfloat}, output_count::Csize_t, order::UInt32, memory::UInt32)::pskh_status
@bind creates pskh_amplifier_create_like(amplifier::Ptr{Ptr{pskh_amplifier}}, original::Ptr{pskh_amplifier}, modulator::Ptr{pskh_modulator}, reducer::Ptr{pskh_peak_reducer}, arrangement::pskh_arrangement, input_backoff_db::Cdouble, predistortion::Cint)::pskh_status
@bind creates pskh_amplifier_create_like_from_samples(amplifier::Ptr{Ptr{pskh_amplifier}}, original::Ptr{pskh_amplifier}, samples::Ptr{Cfloat}, count::Csize_t, antennas::UInt32, arrangement::pskh_arrangement, input_backoff_db::Cdouble, predistortion::Cint)::pskh_status
@bind keeps pskh_amplifier_fit_error_db(amplifier::Ptr{pskh_amplifier}, error_db::Ptr{Cdouble})::pskh_status
@bind keeps pskh_amplifier_fit_delay(amplifier::Ptr{pskh_amplifier}, delay::Ptr{Cdouble})::pskh_status
@bind creates pskh_sender_create_from_link(sender::Ptr{Ptr{pskh_sender}}, link::Ptr{pskh_link}, samples_per_symbol::Cdouble)::pskh_status
@bind creates pskh_sender_create(sender::Ptr{Ptr{pskh_sender}}, modulator::Ptr{pskh_modulator}, reducer::Ptr{pskh_peak_reducer}, samples_per_symbol::Cdouble)::pskh_status
@bind resets pskh_sender_reset(sender::Ptr{pskh_sender})::pskh_status
@bind sets pskh_sender_set_code_rate(sender::Ptr{pskh_sender}, code_rate::Cdouble)::pskh_status
@bind sets pskh_sender_set_packet_size(sender::Ptr{pskh_sender}, packet_size::UInt32)::pskh_status
@bind sets pskh_sender_set_message(sender::Ptr{pskh_sender}, message::UInt32, length::UInt64)::pskh_status
@bind keeps pskh_message_number(start::UInt32, bytes::Ptr{UInt8}, count::Csize_t)::UInt32
@bind advances pskh_sender_process(sender::Ptr{pskh_sender}, bytes::Ptr{UInt8}, count::Csize_t, samples::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_sender_flush(sender::Ptr{pskh_sender}, samples::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_sender_output_size(sender::Ptr{pskh_sender}, count::Csize_t)::Csize_t
@bind creates pskh_receiver_create_from_link(receiver::Ptr{Ptr{pskh_receiver}}, link::Ptr{pskh_link}, rx::UInt32, samples_per_symbol::Cdouble, max_delay::Cdouble)::pskh_status
@bind creates pskh_receiver_create(receiver::Ptr{Ptr{pskh_receiver}}, modulator::Ptr{pskh_modulator}, rx::UInt32, samples_per_symbol::Cdouble, max_delay::Cdouble)::pskh_status
@bind resets pskh_receiver_reset(receiver::Ptr{pskh_receiver})::pskh_status
@bind sets pskh_receiver_set_range(receiver::Ptr{pskh_receiver}, max_carrier::Cdouble, max_clock_ppm::Cdouble)::pskh_status
@bind sets pskh_receiver_set_frequency_offset(receiver::Ptr{pskh_receiver}, offset::Cdouble)::pskh_status
@bind advances pskh_receiver_process(receiver::Ptr{pskh_receiver}, samples::Ptr{Cfloat}, count::Csize_t, consumed::Ptr{Csize_t}, packet::Ptr{pskh_packet})::pskh_status
@bind flushes pskh_receiver_flush(receiver::Ptr{pskh_receiver}, packet::Ptr{pskh_packet})::pskh_status
@bind keeps pskh_receiver_count(receiver::Ptr{pskh_receiver}, outcome::pskh_outcome)::UInt64
@bind keeps pskh_receiver_hint(receiver::Ptr{pskh_receiver})::Cstring
@bind creates pskh_symbol_model_create(symbol_model::Ptr{Ptr{pskh_symbol_model}}, modulator::Ptr{pskh_modulator})::pskh_status
@bind resets pskh_symbol_model_reset(symbol_model::Ptr{pskh_symbol_model})::pskh_status
@bind keeps pskh_symbol_model_delay(symbol_model::Ptr{pskh_symbol_model})::UInt32
@bind advances pskh_symbol_model_process(symbol_model::Ptr{pskh_symbol_model}, symbols::Ptr{UInt32}, count::Csize_t, observations::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind flushes pskh_symbol_model_flush(symbol_model::Ptr{pskh_symbol_model}, observations::Ptr{Cfloat}, capacity::Csize_t, written::Ptr{Csize_t})::pskh_status
@bind keeps pskh_symbol_model_output_size(symbol_model::Ptr{pskh_symbol_model}, count::Csize_t)::Csize_t
@bind keeps pskh_link_text(link::Ptr{pskh_link}, text::Ptr{Cchar}, capacity::Csize_t, length::Ptr{Csize_t})::pskh_status
@bind creates pskh_link_parse(link::Ptr{Ptr{pskh_link}}, text::Ptr{Cchar}, size::Csize_t, code::Ptr{pskh_code})::pskh_status
@bind keeps pskh_simulation_text(simulation::Ptr{pskh_simulation}, text::Ptr{Cchar}, capacity::Csize_t, length::Ptr{Csize_t})::pskh_status
@bind creates pskh_simulation_parse(simulation::Ptr{Ptr{pskh_simulation}}, text::Ptr{Cchar}, size::Csize_t, channel::Ptr{pskh_channel}, code::Ptr{pskh_code})::pskh_status
@bind keeps pskh_version()::Cstring
@bind keeps pskh_kernels(name::Ptr{Cstring})::pskh_status
