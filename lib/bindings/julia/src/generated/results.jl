# Generated from the public headers by lib/bindings/generate_julia.py. Do not edit.

const Result = Union{C.pskh_offsets, C.pskh_information_rate, C.pskh_refinement, C.pskh_error_rates, C.pskh_packet, C.pskh_burst, C.pskh_operating_point}
