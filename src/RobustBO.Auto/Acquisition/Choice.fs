/// Chooses the calls of a search: at which design, of which simulator, and at which z.
module RobustBO.Auto.Choice

open System
open RobustBO
open RobustBO.Numerics

/// Inputs nearer than this share of their range to an earlier call's would only repeat it.
[<Literal>]
let private Apart = 1e-4

/// The same for a call that failed and left no model any wiser.
[<Literal>]
let private ApartFromCrash = 0.03

/// With n calls, a step makes 1 + (n/this)² more, and at most an eighth, since fitting the models grows dear with their number.
[<Literal>]
let private BatchesFrom = 60

/// Standard deviations of the models' error beyond which a design is taken as surely infeasible.
[<Literal>]
let Hopeless = 4.0

/// Draws among which a blind call is the farthest from all earlier ones.
[<Literal>]
let private BlindDraws = 64

let batchSize (calls: int) : int =
    1 + min (calls / 8) (calls * calls / (BatchesFrom * BatchesFrom))

/// Whether each of some inputs is new to the simulator.
let areNew (models: Models) (calls: Call[]) (simulator: int) (inputs: float[][]) : bool[] =
    let own = calls |> Array.filter (fun call -> call.Simulator = simulator)
    let isModelled = models.Latents |> Array.exists (fun l -> Crash.isFailures l.Series && l.Series.Simulator = simulator)
    let crashes = own |> Array.filter (fun call -> not isModelled && not (Call.isPending call) && Series.hasCrashed call)

    let distances (calls: Call[]) =
        Region.distances models.Regions[simulator] inputs (calls |> Array.map _.Inputs)

    (inputs, distances own, distances crashes)
    |||> Array.map3 (fun inputs any crash -> Array.forall Double.IsFinite inputs && any > Apart && crash > ApartFromCrash)

/// What each latent of a simulator expects at these inputs, scatter included, in the output's units.
let private forecasts (models: Models) (simulator: int) (inputs: float[]) : Forecast[] =
    [| for latent in models.Latents do
           if latent.Series.Simulator = simulator then
               let mean, sd = (Fit.forecast models.Regions[simulator] latent.Fit latent.Process [| inputs |])[0]
               let at = fun sds -> Encoding.decode latent.Encoding (mean + sds * sd)

               match latent.Elements with
               | Some elements -> yield! Elements.forecasts elements (Models.scale models latent [| inputs |]) sd
               | None ->
                   { Column = latent.Series.Column
                     Role = latent.Series.Role
                     Low = at -1.0
                     Middle = at 0.0
                     High = at 1.0 } |]

/// A call with what the models expect of it.
let announce (models: Models) (purpose: Purpose) (simulator: int) (x: float[]) (z: float[]) : Call =
    let call = Call.at models.Problem purpose simulator x z
    { call with Forecasts = forecasts models simulator call.Inputs }

/// The values of z worth weighing: the most critical samples, their centre, the design points and the objective's own samples.
let private candidates
    (models: Models)
    (design: DesignPrediction)
    (simulator: int)
    (samples: VarianceReduction.CriticalSample[])
    : float[][] =
    let objective = design.Local.Objective.Sample

    [| yield! samples |> Array.truncate 24 |> Array.map _.Z
       if samples.Length > 0 then
           samples |> Array.map _.Z |> Array.transpose |> Array.map Array.average
       yield! design.Local.Tails |> Array.collect _.DesignPoints |> Array.map _.Centre
       Array.zeroCreate models.Dimension
       if LimitState.restsOn models (Problem.finest models.Problem simulator) Quantity.Objective then
           yield! Array.init (min 24 objective.Weights.Length) (Sample.point objective) |]

/// The best new call of each simulator at a design, with its worth for its cost, the best first.
let private ranked (models: Models) (calls: Call[]) (design: DesignPrediction) : (int * float[] * float)[] =
    let all = VarianceReduction.criticalSamples models design

    let best (simulator: int) =
        let samples = VarianceReduction.largest models simulator all
        let zs = candidates models design simulator samples
        let inputs = VarianceReduction.inputsAt models simulator design.X zs

        Array.zip3 zs (VarianceReduction.worth models design simulator samples inputs) (areNew models calls simulator inputs)
        |> Array.filter (fun (_, _, isNew) -> isNew)
        |> Array.map (fun (z, worth, _) -> simulator, z, worth / models.Problem.Simulators[simulator].Cost)
        |> Array.sortByDescending (fun (_, _, worth) -> worth)
        |> Array.tryHead

    // An approximation that tells nothing is not called, even where the simulator itself has no new call to make.
    Problem.calledSimulators models.Problem
    |> Array.choose best
    |> Array.filter (fun (simulator, _, worth) -> worth > 0.0 || models.Problem.Simulators[simulator].Approximates.IsNone)
    |> Array.sortByDescending (fun (_, _, worth) -> worth)

/// A call far from every earlier one, for when the models have nothing to say. None if every input has been tried.
let blind (plan: Plan) (calls: Call[]) (simulator: int) : Call option =
    let problem, random = plan.Problem, Settings.random plan.Settings "blind" calls.Length
    let designs, normals = Sobol(problem.Levels.Length, random), Sobol(problem.Uncertain, random)

    let draws =
        Array.init BlindDraws (fun i ->
            Call.at
                problem
                Purpose.Search
                simulator
                (Problem.snap problem (designs.Point i))
                (normals.Point i |> Array.map Normal.quantile))
        |> Array.filter (fun call -> Array.forall Double.IsFinite call.Inputs)

    calls
    |> Array.filter (fun call -> call.Simulator = simulator)
    |> Array.map _.Inputs
    |> Region.distances plan.Regions[simulator] (draws |> Array.map _.Inputs)
    |> Array.zip draws
    |> Array.filter (fun (_, distance) -> distance > Apart)
    |> Array.sortByDescending snd
    |> Array.tryHead
    |> Option.map fst

let explore (plan: Plan) (calls: Call[]) : Call[] =
    Problem.usedSimulators plan.Problem |> Array.choose (blind plan calls)

/// The calls at one design: the paid one that is worth most, with any that cost nothing or fit in the step's batch, unless
/// they tell far less.
let private at (known: Models) (models: Models) (calls: Call[]) (budget: Resource[]) (design: DesignPrediction) : Call[] =
    let free, paid =
        ranked models calls design
        |> Array.filter (fun (simulator, _, _) -> Budget.covers budget [| simulator |])
        |> Array.partition (fun (simulator, _, _) -> Budget.isFree budget simulator)

    [| for _, _, most in paid[..0] do
           yield! free |> Array.filter (fun (_, _, worth) -> worth > 0.1 * most)
           yield! paid |> Array.truncate (batchSize calls.Length) |> Array.filter (fun (_, _, worth) -> worth >= most / 3.0) |]
    |> Array.map (fun (simulator, z, _) -> announce known Purpose.Search simulator design.X z)

/// The calls at the design that promises most, and the gain that it promises. They
/// are chosen as if the pending calls had come out as expected, but their forecasts claim no such knowledge.
let next (known: Models) (optima: LocalOptima) (calls: Call[]) (budget: Resource[]) : Call[] * float =
    let models, isFeasible = Models.believing calls known, Descent.isFeasible optima.Incumbent

    let designs =
        [| optima.Incumbent.Point; optima.Central.Point; yield! optima.Rivals |> Array.map _.Point |]
        |> Array.map (Problem.snap known.Problem)
        |> Array.distinctBy Point.rounded
        |> Workers.map models.Settings.Threads (fun x -> ExpectedImprovement.predict models (optima.RegionsAt x) x)

    // Until something is surely feasible, any feasible design is a gain, and scatter may be a feature that is not yet resolved.
    let judge = if isFeasible then models else Models.ofOneCall models

    let best =
        if isFeasible then
            designs[0].Objective
        else
            designs
            |> Array.map (fun design -> design.Objective + design.Local.Steepness / 10.0)
            |> Array.filter Double.IsFinite
            |> Array.fold max -1e300

    let score (design: DesignPrediction) =
        match ExpectedImprovement.logFeasible judge design with
        | chance when isFeasible || chance > Normal.logCdf -Hopeless -> ExpectedImprovement.logGain best design chance
        | _ -> -infinity

    designs
    |> Array.map (fun design -> design, score design)
    |> Array.filter (fun (_, score) -> score > -infinity)
    |> Array.sortByDescending snd
    |> Seq.map (fun (design, score) -> at known models calls budget design, (if isFeasible then exp score else infinity))
    |> Seq.tryFind (fst >> Array.isEmpty >> not)
    |> Option.defaultWith (fun () -> explore models.Plan calls, (if isFeasible then 0.0 else infinity))
