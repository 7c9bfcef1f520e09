/// How much a run may still gain, and whether it can know more.
module RobustBO.Auto.Stopping

/// The calls of each simulator that a verification keeps in hand for surprises.
[<Literal>]
let private Spare = 3

/// The values for each term of a model's trend before its "no" is given, and before it ends a run (Loeppky et al. 2009).
[<Literal>]
let Informed = 3

[<Literal>]
let Thorough = 10

let private share (models: Models) (x: float[]) (gain: float) : float = max 0.0 gain / RunState.scale models x

/// The share by which the boldest optimum is better than the cautious one; infinite while no design is surely feasible.
let gap (models: Models) (optima: LocalOptima) : float =
    if Descent.isFeasible optima.Incumbent then
        share models optima.Incumbent.Point (optima.Incumbent.Value - (LocalOptima.boldest models.Problem optima).Value)
    else
        infinity

/// The same from a verified design, whose sample measures the margin far better than a search's does.
let gapsOf (models: Models) (optima: LocalOptima) (candidate: Candidate) : Gaps =
    let x, local, cautious, bold =
        candidate.X, candidate.Local, optima.Incumbent.Value, (LocalOptima.boldest models.Problem optima).Value

    let box = Descent.about (2.0 * Descent.Near) x |> Descent.keepingLevels models.Problem x

    let optimum (probability: LimitAnalysis -> float) =
        let offset (limit: int) (region: FailureRegion) =
            Candidate.offset local x limit (probability (Candidate.parent candidate.Limits region.Limit), region.Limit.Alpha)

        (Descent.solve (Descent.finely models) { local with Offsets = Array.mapi offset local.Tails } box x).Value

    let central, searched = optimum (_.Probability >> FailureProbability.central), min cautious (max bold optima.Central.Value)
    let margin = optimum (Candidate.bound models true) - central

    let elsewhere =
        if Descent.contains box optima.Incumbent.Point then
            0.0
        else
            max 0.0 (candidate.Objective - QuantileEstimator.value local.Objective optima.Incumbent.Point)

    let gap (elsewhere: float) (cost: float) =
        share models x (max (elsewhere + cautious - searched) cost + max (searched - bold) margin)

    // A search's small sample can pass discrete values that just fail, and no call mends those.
    { Whole = gap elsewhere (candidate.Objective - central)
      Reducible = gap (if Option.forall Candidate.mayHold candidate.Passed then elsewhere else 0.0) margin }

/// The design to verify now, if the budget has no more left than that takes. A verification that no longer fits is not worth its
/// calls, and nor is one that would take more than the search has had.
let lastChance (run: RunState) (models: Models) (budget: Resource[]) : Candidate option =
    let incumbent, searched =
        run.Optima.Value.Incumbent, run.Calls |> Array.filter (fun call -> call.Purpose <> Purpose.Initial)

    let spare = Problem.usedSimulators models.Problem |> Array.collect (Array.create (Spare + 1))

    let isPlausible (candidate: Candidate) =
        Descent.isFeasible incumbent
        || candidate.Limits |> Array.forall (fun limit -> limit.Interval.Middle <= limit.Limit.Alpha)

    let binds = Array.append spare >> Budget.covers budget >> not

    if
        models.Settings.Confirmation
        && Settings.has Part.LastChance models.Settings
        && binds (NextCall.most models run.Calls incumbent.Point)
        && binds run.Candidate.Value.Owed
    then
        seq {
            run.Candidate.Value
            yield! RunState.fallback run models false |> Option.toList
        }
        |> Seq.tryFind (fun candidate ->
            isPlausible candidate && Budget.covers budget candidate.Owed && candidate.Owed.Length <= searched.Length)
    else
        None

/// Whether every input that the simulators can have has been tried.
let isExhausted (run: RunState) : bool =
    not (Array.exists Call.isPending run.Calls) && (Choice.explore run.Plan run.Calls).Length = 0

/// Whether no design holds even on the boldest reading of models with that many values for each term. An output that has always
/// had one value has no slope to go by, so it rules nothing out.
let rulesOutEverything (run: RunState) (models: Models) (values: int) : bool =
    let box, caution = Descent.whole models.Problem, -Choice.Hopeless

    let isInformed (latent: Latent) =
        models.Problem.Simulators[latent.Series.Simulator].Approximates.IsSome
        || (not (Series.isConstant latent.Series)
            && latent.Series.Values.Length >= values * latent.Process.Data.Sites.Rows)

    not (Descent.isFeasible (LocalOptima.boldest models.Problem run.Optima.Value))
    && (Array.forall isInformed models.Latents || isExhausted run)
    && Array.append (LocalOptima.starts run.Thorough.Value) (Call.visited Thorough run.Calls)
       |> Array.forall (Descent.run models caution box >> Descent.allowed models caution box >> Descent.isFeasible >> not)
