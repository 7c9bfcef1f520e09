/// A vector. Its elements share one kernel and one warp, but for those that would spoil them: the elements that change their
/// sign, which no logarithm admits, and those that are far rougher than the others. These share a second.
module RobustBO.Auto.Vector

/// An element is set apart if the shared kernel leaves it this many times the median element's error.
[<Literal>]
let private Rougher = 5.0

let private ofElements (training: TrainingSet) (role: Role) (elements: Element[]) : TrainingSet =
    let size (series: Series) =
        if Series.isConstant series then -1.0 else series.Values |> Array.sumBy abs

    let series = { training.Series with Role = role; Elements = elements }

    { training with
        Series = elements |> Seq.map (Series.ofElement training.Calls series) |> Seq.maxBy size }

/// The elements that an earlier fit suits, and the others.
let private suited (training: TrainingSet) (previous: Fit option) : Element[] * Element[] =
    match previous with
    | Some fit when Fit.admits training fit.Warp ->
        let scales = (Elements.make training 0 fit.Warp (Fit.posterior training fit)).Scales
        let limit = Rougher * (Array.sort scales)[scales.Length / 2]
        let kept, rough = Array.zip training.Series.Elements scales |> Array.partition (fun (_, scale) -> not (scale > limit))
        Array.map fst kept, Array.map fst rough
    | _ -> training.Series.Elements, [||]

let private fit (data: OutputData) (training: TrainingSet) : FittedOutput =
    let previous (role: Role) =
        data.Previous |> Array.tryFind (fun fit -> fit.Role = role)

    let own = Series.ofElement training.Calls training.Series
    let constant, varying = training.Series.Elements |> Array.partition (own >> Series.isConstant)

    let withSign (element: Element) =
        { element with Sign = if (own element).Values[0] < 0.0 then -1.0 else 1.0 }

    let shared, apart =
        match varying |> Array.partition (withSign >> own >> _.Values >> Array.forall (fun value -> value > 0.0)) with
        | [||], [||] -> [||], [||]
        | [||], mixed -> suited (ofElements training Role.Value mixed) (previous Role.Value)
        | signed, mixed ->
            let kept, rough = suited (ofElements training Role.Value (Array.map withSign signed)) (previous Role.Value)
            kept, Array.append rough mixed

    let parts =
        [| for role, elements in [ Role.Value, Array.append shared constant; Role.Apart, apart ] do
               if elements.Length > 0 then
                   let group = ofElements training role elements
                   group, fst (Screening.fit data.Settings false group (previous role)), None |]

    // The elements that are set apart are often noise about 0, which is nothing to warn of.
    let smooth = Smooth.model (Series.encoding Warp.linear training.Series)

    { smooth with
        Warnings = fun part scatters -> smooth.Warnings part (scatters && part = 0) },
    parts

let kind: OutputKind =
    { TryFit =
        fun data ->
            let training, _ = data.Subset Link.direct
            if training.Series.Elements.Length = 0 then None else Some(fit data training)
      Forecast = Array.tryFind (fun forecast -> forecast.Role = Role.Element) }
