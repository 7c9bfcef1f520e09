module RobustBO.Benchmarks.Timing

open System.Diagnostics

let timed (work: unit -> 'Result) : 'Result * float =
    let start = Stopwatch.GetTimestamp()
    let result = work ()
    result, (Stopwatch.GetElapsedTime start).TotalSeconds

/// The least time of many repeats, after an untimed `reset` each. They go on long enough for the compiler to optimise.
let fastest (seconds: float) (reset: unit -> unit) (work: unit -> 'Result) : float =
    let clock = Stopwatch.StartNew()
    let mutable least = infinity
    let mutable repeats = 0

    while clock.Elapsed.TotalSeconds < seconds || repeats < 3 do
        reset ()
        least <- min least (snd (timed work))
        repeats <- repeats + 1

    least
