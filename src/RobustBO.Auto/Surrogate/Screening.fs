/// Finds values that their neighbours contradict, as a typing error does, and the calls worth making again.
module RobustBO.Auto.Screening

open System
open RobustBO
open RobustBO.Numerics

/// The leave-one-out error, in standard deviations, from which a model without the value is tried. A model that has bent to fit
/// one wrong value among n shows an error of at most √n, so this is low.
[<Literal>]
let private Doubtful = 2.8

/// The log odds against any one value being wrong, and so lying anywhere in the range of the values.
[<Literal>]
let private OutlierPenalty = 14.0

/// A suspect is wrong by this many standard deviations of a model without it.
[<Literal>]
let private Contradicted = 10.0

/// Once this many repeats have given the same again, strange values and failures are taken to be real.
[<Literal>]
let private Patience = 2

let without (suspects: int[]) (training: TrainingSet) : TrainingSet =
    { training with
        Series = Series.filter (fun i -> not (Array.contains i suspects)) training.Series }

let private contradicts (training: TrainingSet) (rest: TrainingSet) (fit: Fit) (call: int) : bool =
    let gp, value = Fit.posterior rest fit, training.Series.Values[Array.IndexOf(training.Series.Calls, call)]
    let mean, sd = (Fit.forecast training.Region fit gp [| training.Calls[call].Inputs |])[0]
    not (abs (Encoding.encode (Series.encoding fit.Warp rest.Series) value - mean) < max 0.02 (Contradicted * sd))

/// The groups of attempts in which the same outputs came again.
let private reproduced (calls: Call[]) (groups: int[][]) : int[][] =
    groups
    |> Array.filter (fun group ->
        group.Length > 1
        && Array.forall2 (fun (a: float) b -> a.Equals(b: float)) calls[group[0]].Outputs calls[group[1]].Outputs)

/// The fit for a series with its suspects left out, and the log density of all the values if its choices were made anew.
let fit (settings: Settings) (screens: bool) (training: TrainingSet) (previous: Fit option) : Fit * float option =
    let series, calls = training.Series, training.Calls

    let verified =
        Series.attempts calls series.Simulator
        |> reproduced calls
        |> Array.filter (fun g -> not (Series.hasCrashed calls[g[0]]))

    let screens = screens && verified.Length < Patience

    let mayBeWrong (call: int) =
        screens && Array.contains call series.Calls && not (verified |> Array.exists (Array.contains call))

    let stillWrong (fit: Fit) (call: int) =
        mayBeWrong call && contradicts training (without fit.Suspects training) fit call

    let suspects = previous |> Option.map (fun fit -> Array.filter (stillWrong fit) fit.Suspects) |> Option.defaultValue [||]
    let trusted = without suspects training

    match previous with
    | Some fit when suspects = fit.Suspects && Fit.stands trusted fit -> Fit.refresh trusted fit, None
    | _ ->
        let whole, density = Fit.choose settings trusted previous
        let gp, values = Fit.posterior trusted whole, trusted.Series.Values
        let errors = Array.map2 (fun weight precision -> abs weight / sqrt precision) gp.Weights (Process.precisions gp)
        let worst = (Ranking.largest 1 errors)[0]
        let call = trusted.Series.Calls[worst]
        let rest = without [| call |] trusted

        let outlier = -log(Array.max series.Values - Array.min series.Values) - OutlierPenalty

        let withSuspects (fit: Fit) (density: float) (suspects: int[]) =
            { fit with Suspects = suspects },
            Some(if suspects.Length = 0 then density else density + float suspects.Length * outlier)

        if errors[worst] > Doubtful && values.Length >= gp.Data.Sites.Rows + 5 && mayBeWrong call then
            let fit, restDensity = Fit.choose settings rest previous

            if restDensity + outlier > density && not (Series.isConstant rest.Series) && contradicts trusted rest fit call then
                withSuspects fit restDensity (Array.append suspects [| call |])
            else
                withSuspects whole density suspects
        else
            withSuspects whole density suspects

/// Whether a call's inputs have been tried only once, pending calls included.
let isAlone (calls: Call[]) (index: int) : bool =
    calls
    |> Array.filter (fun call -> call.Simulator = calls[index].Simulator && call.Inputs = calls[index].Inputs)
    |> Array.length
        =
        1

/// A call just beside a crash that nothing foretold, towards the nearest other crash so as to stay in any region of them. If
/// it answers, crashes are scattered. If the neighbours keep crashing and none answers, crashes fill regions, and no more is made.
let private neighbour (plan: Plan) (calls: Call[]) (simulator: int) : Call option =
    let problem, region = plan.Problem, plan.Regions[simulator]
    let own = calls |> Array.filter (fun call -> call.Simulator = simulator && call.Variables.Length > 0)
    let crashed, answered = own |> Array.filter (Call.isPending >> not) |> Array.partition Series.hasCrashed

    let probe (call: Call) =
        let others = crashed |> Array.filter (fun other -> other.Inputs <> call.Inputs && not (Crash.isBeside region call other))
        let targets = if others.Length > 0 then others else answered
        let gaps = Region.distances region (targets |> Array.map _.Inputs) [| call.Inputs |]
        let other, share = targets[Array.IndexOf(gaps, Array.min gaps)], Crash.Beside / Array.min gaps

        let x =
            Point.between share call.Design other.Design
            |> Problem.keepingRows problem call.Design
            |> Problem.snap problem

        let row =
            Array.append (problem.DesignAt.Invoke x) (Point.between share call.Variables other.Variables).[problem.Designs ..]

        { Call.again call with
            Design = x
            Variables = row
            Inputs = Problem.inputsAt problem.Simulators[simulator] row }

    let probed, others =
        crashed
        |> Array.filter (fun call -> call.Purpose <> Purpose.Repeat && call.Purpose <> Purpose.Imported)
        |> Array.filter (fun call -> answered |> Array.forall (fun other -> other.Inputs <> call.Inputs))
        |> Array.partition (fun call -> Array.exists (Crash.isBeside region call) own)

    let isScattered = (Crash.scattered region calls simulator).Length > 0

    if problem.Simulators[simulator].IgnoresFailures || answered.Length = 0 then
        None
    else
        others
        |> Array.filter (fun call -> not (Crash.wasForeseen call))
        |> Array.filter (fun call -> isScattered || probed.Length < (if call.Purpose = Purpose.Initial then 1 else 2) * Patience)
        |> Array.map probe
        |> Array.tryFindBack (fun call -> own |> Array.forall (fun other -> other.Inputs <> call.Inputs))

/// A call to make again: one with a suspect value, or a crash while it is not known whether crashes repeat.
let repeat (plan: Plan) (calls: Call[]) (fits: Fit[]) : Call option =
    let problem = plan.Problem

    let crashes (simulator: int) =
        let groups = Series.attempts calls simulator
        let crashed = groups |> Array.filter (Array.forall (fun i -> Series.hasCrashed calls[i]))
        let repeats = calls |> Array.filter (fun call -> call.Simulator = simulator && call.Purpose = Purpose.Repeat)

        if problem.Simulators[simulator].IgnoresFailures || Array.exists Call.isPending repeats then
            [||]
        elif Series.isFlaky calls groups then
            crashed |> Array.filter (fun group -> group.Length < Series.Attempts)
        elif (reproduced calls crashed).Length < Patience then
            crashed |> Array.filter (fun group -> group.Length = 1)
        else
            [||]

    Problem.usedSimulators problem
    |> Array.collect (crashes >> Array.map Array.head >> Array.rev)
    |> Array.filter (fun i -> calls[i].Purpose <> Purpose.Imported)
    |> Array.append (fits |> Array.collect _.Suspects |> Array.filter (isAlone calls))
    |> Array.tryFind (fun i -> calls[i].Variables.Length > 0)
    |> Option.map (fun i -> Call.again calls[i])
    |> Option.orElseWith (fun () -> Problem.usedSimulators problem |> Array.tryPick (neighbour plan calls))
