# The distances within a constellation.

"""
    Neighbors(symbols, distances)

Each point's nearest neighbours, the nearest first: two matrices with one column for each point.
"""
struct Neighbors <: Record
    symbols::Matrix{UInt32}
    distances::Matrix{Float64}
end

const FEW_POINTS = 4096 # whose distances take no time worth a task

"Gives `work` a copy of the constellation, in such a way that Ctrl-C need not wait for it."
function searching(@nospecialize(work), code::Constellation)
    search() = with_copy(work, code)
    return length(code) <= FEW_POINTS ? search() : in_background(search)
end

"The least distance between two points of a constellation."
d_min(code::Constellation) =
    searching(points -> output(Cdouble, C.pskh_constellation_d_min, points), code)::Float64

"The mean distance from a point of a constellation to its nearest neighbour."
d_avg(code::Constellation) =
    searching(points -> output(Cdouble, C.pskh_constellation_d_avg, points), code)::Float64

"""
    neighbors(constellation, count)

Lists so many nearest neighbours of each point, as `Neighbors`.
"""
function neighbors(code::Constellation, count)
    # C refuses a count beyond its limit, so that needs no room.
    room = (Int(min(whole("neighbors", count), 1024)), length(code))
    found = Neighbors(Matrix{UInt32}(undef, room), Matrix{Float64}(undef, room))
    searching(points -> call(C.pskh_constellation_neighbors, points, count, found..., prod(room)), code)
    return found
end

"""
    distance_profile(constellation; bins = 100, max_distance = 2.0)

Counts a point's mean number of others in equal bins of distance, from 0 to `max_distance`.
"""
function distance_profile(code::Constellation; bins = DEFAULT.profile_bins, max_distance = DEFAULT.max_distance)
    profile = Vector{Float64}(undef, whole("bins", bins))
    searching(points -> filled(profile, C.pskh_constellation_distance_profile, points, max_distance), code)
    return profile
end

"""
    bit_errors_per_symbol_error(constellation, ebn0_db)

Rates the labels on AWGN. Gray labels come close to 1, and random ones to half the bits.
"""
function bit_errors_per_symbol_error(code::Constellation, ebn0_db)
    rate(points) = output(Cdouble, C.pskh_constellation_bit_errors_per_symbol_error, points, ebn0_db)
    return searching(rate, code)::Float64
end
