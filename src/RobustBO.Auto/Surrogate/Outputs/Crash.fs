/// An output that crashes, or gives an error code. Whether it does is a series of its own, beside the values of any kind.
module RobustBO.Auto.Crash

open System

/// An error code is this many times larger than every real value. Outputs that span decades leave no such gap.
[<Literal>]
let private SentinelGap = 1e5

/// The same for a code that has come twice, measured against the range of the real values.
[<Literal>]
let private RepeatedGap = 20.0

/// Tells the values that are error codes, such as 1e10 or −999: few, alike, and far from all the others.
let sentinels (values: float[]) : float -> bool =
    let sorted = values |> Array.filter Double.IsFinite |> Array.sortByDescending abs
    let codes, rest = sorted |> Array.partition (fun value -> abs value >= 0.99 * abs sorted[0])

    let isFar () =
        let gap = rest |> Array.map (fun value -> abs (value - codes[0])) |> Array.min

        abs codes[0] > SentinelGap * abs rest[0]
        || (codes.Length > 1 && Array.forall ((=) codes[0]) codes && gap > RepeatedGap * (Array.max rest - Array.min rest))

    if (Array.distinct rest).Length >= 3 && isFar () then
        fun value -> abs value >= abs (Array.last codes)
    else
        fun _ -> false

/// The distance of a crash's neighbour, as a share of the inputs' range.
[<Literal>]
let Beside = 0.002

let isBeside (region: Region) (call: Call) (other: Call) : bool =
    call.Inputs <> other.Inputs
    && (Region.distances region [| call.Inputs |] [| other.Inputs |])[0] < 2.0 * Beside

/// The inputs of a simulator's crashes that a call just beside them did not share. They are a rate, and mark no region.
let scattered (region: Region) (calls: Call[]) (simulator: int) : float[][] =
    let own = calls |> Array.filter (fun call -> call.Simulator = simulator && not (Call.isPending call))
    let repeats, others = own |> Array.partition (fun call -> call.Purpose = Purpose.Repeat)

    let isLone (crash: Call) =
        own |> Array.forall (fun call -> call.Inputs <> crash.Inputs || Series.hasCrashed call)
        && repeats |> Array.exists (fun call -> not (Series.hasCrashed call) && isBeside region crash call)

    others |> Array.filter (fun call -> Series.hasCrashed call && isLone call) |> Array.map _.Inputs

/// The places of the elements that formulas use, of the output with that first column.
let private usedPlaces (problem: Problem) (simulator: int) (column: int) : int[] =
    let first, offset = problem.Simulators[simulator].Outputs[0], Problem.columnOffset problem simulator
    let used = Problem.formulas problem |> Array.collect _.Uses |> Collections.Generic.HashSet

    Problem.vectorAt problem column
    |> Array.filter (fun c -> used.Contains(c - offset))
    |> Array.map (fun c -> c - first)

/// An output's values, and its successes (−1) and failures (+1) if any of the latter counts.
let separate (plan: Plan) (calls: Call[]) (simulator: int) (column: int) : Series * Series option =
    let groups, own = Series.attempts calls simulator, plan.Problem.Simulators[simulator]
    let lone = scattered plan.Regions[simulator] calls simulator

    // A vector succeeds or fails as a whole, by the largest magnitude among the elements that are used.
    let value =
        match usedPlaces plan.Problem simulator column with
        | [||] -> fun i -> calls[i].Outputs[column - own.Outputs[0]]
        | places -> fun i -> places |> Array.fold (fun most place -> max most (abs calls[i].Outputs[place])) 0.0

    let isSentinel, flaky = groups |> Array.collect (Array.map value) |> sentinels, Series.isFlaky calls groups
    let succeeded = value >> fun value -> Double.IsFinite value && not (isSentinel value)
    let good = groups |> Array.collect (Array.filter succeeded >> Array.distinctBy value) |> Array.sort

    let label (group: int[]) =
        if Array.exists succeeded group then
            Some(group[0], -1.0)
        elif
            Array.contains calls[group[0]].Inputs lone
            || (flaky && group.Length < Series.Attempts && Series.hasCrashed calls[group[0]])
        then
            None
        else
            Some(group[0], 1.0)

    let labelled, labels = groups |> Array.choose label |> Array.unzip

    let values =
        { Simulator = simulator
          Column = column
          Role = Role.Value
          Link = Link.direct
          Calls = good
          Values = Array.map value good
          Elements =
            Problem.vectorAt plan.Problem column
            |> Array.map (fun c -> { Place = c - own.Outputs[0]; Sign = 1.0 })
            |> Array.filter (fun element -> good |> Array.forall (fun i -> Double.IsFinite calls[i].Outputs[element.Place])) }

    values,
    Some { values with Role = Role.Failure; Calls = labelled; Values = labels; Elements = [||] }
    |> Option.filter (fun _ -> not own.IgnoresFailures && Array.contains 1.0 labels)

let isFailures (series: Series) : bool = series.Role = Role.Failure

/// The calls that a series holds to have failed; none if it is a series of values.
let failed (series: Series) : int[] =
    Array.zip series.Calls series.Values
    |> Array.filter (fun (_, label) -> isFailures series && label > 0.0)
    |> Array.map fst

let wasForeseen (call: Call) : bool =
    not (call.Forecasts |> Array.forall (fun forecast -> forecast.Role <> Role.Failure || forecast.High < 0.0))

/// The fits of failures, and those of values.
let partition (fits: Fit[]) : Fit[] * Fit[] =
    fits |> Array.partition (fun fit -> fit.Role = Role.Failure)
