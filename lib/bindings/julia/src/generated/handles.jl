# Generated from the public headers by lib/bindings/generate_julia.py. Do not edit.

const Constellation = Handle{C.pskh_constellation}
destroy(pointer::Ptr{C.pskh_constellation}) = C.pskh_constellation_destroy(pointer)
clone(out, original::Constellation) = C.pskh_constellation_clone(out, original)

const Modulator = Handle{C.pskh_modulator}
destroy(pointer::Ptr{C.pskh_modulator}) = C.pskh_modulator_destroy(pointer)
clone(out, original::Modulator) = C.pskh_modulator_clone(out, original)

const Amplifier = Handle{C.pskh_amplifier}
destroy(pointer::Ptr{C.pskh_amplifier}) = C.pskh_amplifier_destroy(pointer)
clone(out, original::Amplifier) = C.pskh_amplifier_clone(out, original)

const Channel = Handle{C.pskh_channel}
destroy(pointer::Ptr{C.pskh_channel}) = C.pskh_channel_destroy(pointer)
clone(out, original::Channel) = C.pskh_channel_clone(out, original)

const Code = Handle{C.pskh_code}
destroy(pointer::Ptr{C.pskh_code}) = C.pskh_code_destroy(pointer)
clone(out, original::Code) = C.pskh_code_clone(out, original)

const Detector = Handle{C.pskh_detector}
destroy(pointer::Ptr{C.pskh_detector}) = C.pskh_detector_destroy(pointer)
clone(out, original::Detector) = C.pskh_detector_clone(out, original)

const Demapper = Handle{C.pskh_demapper}
destroy(pointer::Ptr{C.pskh_demapper}) = C.pskh_demapper_destroy(pointer)
clone(out, original::Demapper) = C.pskh_demapper_clone(out, original)

const Demodulator = Handle{C.pskh_demodulator}
destroy(pointer::Ptr{C.pskh_demodulator}) = C.pskh_demodulator_destroy(pointer)
clone(out, original::Demodulator) = C.pskh_demodulator_clone(out, original)

const Designer = Handle{C.pskh_designer}
destroy(pointer::Ptr{C.pskh_designer}) = C.pskh_designer_destroy(pointer)
clone(out, original::Designer) = C.pskh_designer_clone(out, original)

const Equalizer = Handle{C.pskh_equalizer}
destroy(pointer::Ptr{C.pskh_equalizer}) = C.pskh_equalizer_destroy(pointer)
clone(out, original::Equalizer) = C.pskh_equalizer_clone(out, original)

const Estimator = Handle{C.pskh_estimator}
destroy(pointer::Ptr{C.pskh_estimator}) = C.pskh_estimator_destroy(pointer)
clone(out, original::Estimator) = C.pskh_estimator_clone(out, original)

const Meter = Handle{C.pskh_meter}
destroy(pointer::Ptr{C.pskh_meter}) = C.pskh_meter_destroy(pointer)
clone(out, original::Meter) = C.pskh_meter_clone(out, original)

const PeakReducer = Handle{C.pskh_peak_reducer}
destroy(pointer::Ptr{C.pskh_peak_reducer}) = C.pskh_peak_reducer_destroy(pointer)
clone(out, original::PeakReducer) = C.pskh_peak_reducer_clone(out, original)

const Sender = Handle{C.pskh_sender}
destroy(pointer::Ptr{C.pskh_sender}) = C.pskh_sender_destroy(pointer)
clone(out, original::Sender) = C.pskh_sender_clone(out, original)

const Receiver = Handle{C.pskh_receiver}
destroy(pointer::Ptr{C.pskh_receiver}) = C.pskh_receiver_destroy(pointer)
clone(out, original::Receiver) = C.pskh_receiver_clone(out, original)

const Synchronizer = Handle{C.pskh_synchronizer}
destroy(pointer::Ptr{C.pskh_synchronizer}) = C.pskh_synchronizer_destroy(pointer)
clone(out, original::Synchronizer) = C.pskh_synchronizer_clone(out, original)

const Simulation = Handle{C.pskh_simulation}
destroy(pointer::Ptr{C.pskh_simulation}) = C.pskh_simulation_destroy(pointer)
clone(out, original::Simulation) = C.pskh_simulation_clone(out, original)

const Spectrum = Handle{C.pskh_spectrum}
destroy(pointer::Ptr{C.pskh_spectrum}) = C.pskh_spectrum_destroy(pointer)
clone(out, original::Spectrum) = C.pskh_spectrum_clone(out, original)

const SymbolModel = Handle{C.pskh_symbol_model}
destroy(pointer::Ptr{C.pskh_symbol_model}) = C.pskh_symbol_model_destroy(pointer)
clone(out, original::SymbolModel) = C.pskh_symbol_model_clone(out, original)
