# Generated from the public headers by lib/bindings/generate_julia.py. Do not edit.

const Constellation = Handle{C.pskh_constellation}
const Modulator = Handle{C.pskh_modulator}
const Amplifier = Handle{C.pskh_amplifier}
const Channel = Handle{C.pskh_channel}
const Code = Handle{C.pskh_code}
const Detector = Handle{C.pskh_detector}
const Demapper = Handle{C.pskh_demapper}
const Demodulator = Handle{C.pskh_demodulator}
const Designer = Handle{C.pskh_designer}
const Equalizer = Handle{C.pskh_equalizer}
const Estimator = Handle{C.pskh_estimator}
const Meter = Handle{C.pskh_meter}
const PeakReducer = Handle{C.pskh_peak_reducer}
const Sender = Handle{C.pskh_sender}
const Receiver = Handle{C.pskh_receiver}
const Synchronizer = Handle{C.pskh_synchronizer}
const Simulation = Handle{C.pskh_simulation}
const Spectrum = Handle{C.pskh_spectrum}
const SymbolModel = Handle{C.pskh_symbol_model}
