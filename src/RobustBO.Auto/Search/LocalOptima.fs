namespace RobustBO.Auto

open RobustBO
open RobustBO.Numerics

/// The problem solved on the models in three ways. The next step's searches start from these optima.
[<NoEquality; NoComparison>]
type LocalOptima =
    {
        /// Cautiously, with the limits raised to the stated confidence.
        Incumbent: Sqp.Result
        /// At the models' means.
        Central: Sqp.Result
        /// Boldly, with the limits lowered as far: designs that might yet win, the best first.
        Rivals: Sqp.Result[]
        /// The regions of failure whose samples the searches take at a design.
        RegionsAt: float[] -> FailureRegion[]
    }

module LocalOptima =
    /// Rivals that are carried from step to step.
    [<Literal>]
    let private Kept = 2

    /// Designs among which a fresh start is picked.
    [<Literal>]
    let private Scanned = 32

    /// The first of each neighbourhood.
    let private apart (problem: Problem) (place: 'Item -> float[]) (items: 'Item[]) : 'Item[] =
        Sample.thinned (fun a b -> Problem.distance problem (place a) (place b) < Descent.Near) items

    /// The designs in order of how seldom their limits fail with that caution on a few draws, and then of their objective.
    let private bySafety (models: Models) (random: RandomStream) (caution: float) (designs: float[][]) : float[][] =
        let count, quantities = Scanned / 4, LimitState.sought models |> Array.collect _.Quantities |> Array.distinct
        let points = designs |> Array.map (Points.over models.Problem (Sample.plain random models.Dimension count).Z count)
        let prediction = Prediction.make models (Array.append [| Quantity.Objective |] quantities) true (Points.join points)

        let perDesign (caution: float) (quantity: Quantity) =
            Prediction.cautious prediction caution quantity |> Array.chunkBySize count

        let failures = quantities |> Array.map (perDesign caution >> Array.map (Array.sumBy (fun g -> if g <= 0.0 then 0 else 1)))
        let objectives = perDesign 0.0 Quantity.Objective |> Array.map Array.average

        Array.init designs.Length id
        |> Array.sortBy (fun i -> failures |> Array.sumBy (fun f -> f[i]), objectives[i], i)
        |> Array.map (Array.get designs)

    /// Designs all over the box: first the one that looks best to the bold, then some at random.
    let private fresh (models: Models) (random: RandomStream) (lower: float[], upper: float[]) (count: int) : float[][] =
        let designs =
            Array.init (max Scanned count) (Sobol(lower.Length, random)).Point
            |> Array.map (Array.map3 (fun low high share -> low + share * (high - low)) lower upper)

        Array.append (bySafety models random -(Settings.caution models.Settings) designs).[..0] designs
        |> Array.truncate count

    /// A bold search lowers the objective at every z alike. Z's own standard deviation, in which errors cancel, gives its value.
    let private lowered (models: Models) (caution: float) (rival: Sqp.Result) : Sqp.Result =
        if Array.isEmpty (Prediction.latentsOf models Quantity.Objective) || not (System.Double.IsFinite rival.Value) then
            rival
        else
            let objective = QuantileEstimator.ofObjective models 0.0 (0, Descent.Draws) rival.Point
            let sd = QuantileEstimator.loadings models objective rival.Point |> QuantileEstimator.modelError models
            { rival with Value = QuantileEstimator.value objective rival.Point - caution * sd }

    /// `starts` are the last step's. A thorough search has many more fresh ones, and no trust region.
    let make (models: Models) (calls: Call[]) (starts: float[][]) (isThorough: bool) (step: int) : LocalOptima =
        let problem, settings = models.Problem, models.Settings
        let caution, whole, random = Settings.caution settings, Descent.whole problem, Settings.random settings "starts" step

        let trusted = Array.tryItem 1 starts |> Option.bind (TrustRegion.find models calls) |> Option.defaultValue whole
        let roamed = if isThorough then whole else trusted

        // Searches near the last optimum share one sample, so that its error cancels between them.
        let shared = starts[1..1] |> Array.map (fun x -> x, lazy (Descent.regions models caution x))

        let regionsAt (caution: float) (x: float[]) =
            match shared |> Array.tryFind (fun (centre, _) -> Problem.distance problem centre x < 2.0 * Descent.Near) with
            | Some(_, regions) -> regions.Value
            | None -> Descent.regions models caution x

        let run (caution: float) =
            Descent.runOn (regionsAt caution) models caution

        let solve (caution: float) (box: Box) (starts: float[][]) =
            apart problem id starts
            |> Workers.map settings.Threads (run caution box)
            |> Array.sortBy Descent.merit
            |> apart problem _.Point
            |> Array.mapi (fun rank result -> if rank = 0 then Descent.allowed models caution box result else result)

        let rivals =
            fresh models random roamed (if isThorough || starts.Length = 0 then 4 * max 1 settings.Starts else settings.Starts)
            |> Array.append (Array.append starts[2..] starts[1..1])
            |> solve -caution roamed
            |> Array.truncate (Kept + 1)
            |> Array.map (lowered models caution)

        let central =
            solve 0.0 trusted (Array.append starts[1..1] (rivals[.. (if isThorough then Kept else 0)] |> Array.map _.Point))
            |> Array.head

        // The cautious search needs no trust region, since doubt keeps it near the calls.
        let cautious (start: float[]) =
            run caution (Descent.keepingLevels problem start whole) start

        let first = cautious central.Point
        let isLost = not (Descent.isFeasible first)

        { Incumbent =
            [| first
               yield!
                   starts[..0]
                   |> Array.filter (fun x -> isLost || Problem.distance problem x first.Point > Descent.Near)
                   |> Array.map cautious
               if Problem.isDiscrete problem && (isThorough || isLost) then
                   yield! solve caution whole [| first.Point |] |]
            |> Array.minBy Descent.merit
          Central = central
          Rivals = rivals
          RegionsAt = regionsAt caution }

    /// The incumbent, the central design, then the rivals.
    let starts (optima: LocalOptima) : float[][] =
        Array.append [| optima.Incumbent; optima.Central |] (Array.truncate Kept optima.Rivals) |> Array.map _.Point

    /// The optimum that the models still allow: the best of those with allowed values.
    let boldest (problem: Problem) (optima: LocalOptima) : Sqp.Result =
        optima.Rivals
        |> Array.filter (fun rival -> Problem.snap problem rival.Point = rival.Point)
        |> Array.append [| optima.Central; optima.Incumbent |]
        |> Array.minBy Descent.merit
