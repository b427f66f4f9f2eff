"""The words that engineers put in headers, labels and sheet names.

Entries are keys (see `key`), so they have no case, accents or spaces. A header that is not here is
judged by the cells below it.
"""

import re
import unicodedata
from functools import lru_cache

from metaseq.io.sheets.cells.grid import Cell


def words(cell: Cell) -> list[str]:
    text = str(cell).casefold()
    if not text.isascii():
        plain = unicodedata.normalize("NFKD", text.replace("\u0131", "i").replace("ł", "l"))
        text = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", plain))
    return re.findall(r"[^\W_]+", text)


@lru_cache(maxsize=4096)
def key(cell: Cell) -> str:
    """Text without case, accents, spaces and punctuation."""
    return "".join(words(cell))


def _set(text: str) -> frozenset[str]:
    return frozenset(map(key, text.split()))


def _index(**groups: str) -> dict[str, str]:
    return {word: name for name, text in groups.items() for word in _set(text)}


TASK = _set(
    "task tasks operation operations op ops element elements workelement activity step job "
    "process processstep node aufgabe vorgang arbeitsgang arbeitsschritt tätigkeit ag avo tâche "
    "tarea operación actividad tarefa operação attività operazione taak zadanie operacja görev "
    "işlem операция задача 作業 工程 工序 任务 작업"
)
NUMBER = _set(
    "id ids no nr num number n nº code ref seq index item pos sno srno slno nummer numéro "
    "código № номер 番号 编号 序号 번호"
)
NAME = _set(
    "name description desc title text label bezeichnung beschreibung benennung désignation nom "
    "libellé nombre descripción descrição descrizione nome omschrijving nazwa opis açiklama tanim "
    "название наименование описание 名称 内容"
)
TIME = _set(
    "time times duration durations ct sam smv zeit zeiten dauer vorgabezeit bearbeitungszeit "
    "temps durée tiempo duración tempo duração durata tijd czas süre время 時間 时间 工时 시간"
)
TIME_FILLER = TASK | _set("std standard cycle processing work content of in per for unit de")
MODEL = _set(
    "model models variant variants product products sku modell variante produkt modèle modelo "
    "modello produit producto produto ürün модель 機種 型号 产品 모델"
)
PART = _set("part parts component components material teil teile bauteil pièce pieza peça parça")
STATION = _set(
    "station workstation ws stn st workplace arbeitsplatz poste estación estação puesto "
    "stazione postazione istasyon stanowisko 工位"
)
TODAY = _set("current currently today todays s now existing present actual assigned aktuelle ist")
TOTAL = _set(
    "total totals sum subtotal summe gesamt gesamtzeit zwischensumme somme suma soma totale totaal "
    "toplam razem celkem summa итого всего 合計 合计 总计 합계"
)
SUMMARY = TOTAL | _set("average avg mean weighted max maximum min minimum count mittelwert")
OTHER = SUMMARY | _set(
    "note notes comment comments remark remarks cost costs price weight kg tool tools tooling "
    "equipment workers operators skill risk date revision rev owner cumulative deviation stdev sd "
    "variance frequency freq priority torque bemerkung kommentar kosten preis gewicht werkzeug"
)

ROLES = _index(
    predecessors="pred preds prec after follows dependson depends dependency dependencies "
    "requires prerequisite prerequisites previous prev prior precedence precedences precededby "
    "preceding precedent precedents mustfollow comesafter doafter antecedent antécédents "
    "antériorité antériorités precedencia precedencias precedentes precedenze voorgangers "
    "poprzedniki öncül öncüller предшественники 先行作業 紧前工序 紧前任务 선행작업",
    successors="succ succs next precedes mustprecede followedby follower followers following "
    "suivants siguientes ardil ardillar 後続作業 紧后工序",
    before="before",
    source="from source tail von frommodel",
    target="to target head nach tomodel",
    pair="arc arcs edge edges precedencerelation precedencerelations relation relations",
    demand="demand demands volume mix modelmix productmix share ratio bedarf nachfrage stückzahl "
    "demande demanda domanda talep спрос 需要 需求",
    quantity="quantity qty units pieces pcs amount usage menge anzahl quantité cantidad adet 数量",
    setup="setup setups setupcost setuptime changeover changeovers changeovercost changeovertime "
    "rüstzeit rüsten",
    allowed="stations allowed allowedstation allowedstations eligiblestations onlyat onlyon "
    "possiblestations permittedstations stationsallowed stationrestriction onlystations "
    "erlaubtestationen",
    fixed="fixed fixedstation fixedstations fixedto fixedat fixedtostation stationfixed pinned "
    "locked requiredstation mustbeat fix fest festestation",
    side="side leg frontback frontorback seite",
    held="requiredside fixedside heldto allowedside onlyside",
    together="together togetherwith samestation samestationas sameas with mustshare keepwith "
    "keeptogether mustbewith togethergroup linked zusammen zusammenmit",
    apart="apart apartfrom notwith nottogether nottogetherwith separate separatefrom keepapart "
    "differentstation differentstations notsamestation notsamestationas mustnotshare apartgroup "
    "incompatible incompatiblewith getrennt nichtmit",
    rule="rule rules constraint constraints restriction constrainttype regel",
    workers="workers operators people persons crew crewsize manpower manning headcount staff men "
    "teamsize werker mitarbeiter personen opérateurs operarios operadores operatori",
    drift="taskdrift",
    group="group groups workgroup taskgroup assemblygroup subassembly subassemblies subassy module "
    "machine machines machinetype typeofmachine machinegroup mctype tool tools tooling tooltype "
    "equipment equipmenttype fixture resource resourcetype gruppe baugruppe maschine maschinentyp "
    "werkzeug groupe sousensemble outil grupo máquina herramienta gruppo",
)
MEASURES = _index(
    standard="sam smv vorgabezeit",
    mean="mean average avg mittelwert durchschnitt moyenne promedio expected",
    median="median likely",
    observed="observed observation obs measured measurement actual trial reading stopwatch "
    "gemessen messung observé observado",
    statistic="minimum maximum lowest highest shortest longest fastest slowest optimistic "
    "pessimistic range percentile p5 p10 p90 p95 p99 cv rating allowance allowances pfd "
    "leistungsgrad cumulative weighted",
)
"""What a column of a time study may be, beside the plain time."""
MEAN = frozenset(word for word, kind in MEASURES.items() if kind == "mean")
STUDY = _set("rating allowance allowances") | {w for w in MEASURES if MEASURES[w] == "observed"}
OPERATOR = _set("operator worker werker opérateur operario operador person")
WORK_TYPES = _set("va nva nnva bva value waste walk walking wait waiting manual auto work")
VALUE = _set("value values parameter parameters setting settings wert valeur valor")
OF_THE_LINE = _set(
    "takt tact demand shifts efficiency availability oee stations days hours breaks yearly annual "
    "daily"
)
NEEDED = _set("no nr num number n of required needed req used per task anzahl")
"""Words that may stand around those for workers and groups."""
AT_MOST = _set("max maximum allowed allowable permitted of takt erlaubte zulässige maximale")
"""Words that may stand around those for drift."""
SPREADS = _index(
    sd="sd stdev stddev stdv standarddeviation stddeviation standarddev stdeviation deviation "
    "sigma \u03c3 standardabweichung stdabw écarttype desviación desviaciónestándar desviopadrão "
    "deviazionestandard standartsapma 標準偏差 标准差",
    variance="variance var varianz varianza variância varyans \u03c32 sigma2 分散 方差",
)
DEMAND_WORDS = _set(
    "demand quantity qty units pieces pcs count amount volume many menge stückzahl stück stk "
    "anzahl bedarf quantité qté cantidad quantidade qtd quantità aantal ilość adet miktar "
    "количество 数量 수량 "
    "lotsize batchsize orderqty"
)
ORDER = _set(
    "order orders so wo po job serial vin ticket auftrag auftragsnummer auftragsnr commande "
    "pedido orden ordine zlecenie sipariş заказ 注文 订单"
)
DAY = _set(
    "day days date weekday tag datum wochentag jour día fecha giorno data gün tarih 日付 日期"
)
WEEKDAYS = _index(
    **{
        "0": "mon monday mo montag lun lundi lunes lunedì pazartesi",
        "1": "tue tues tuesday tu di dienstag mar mardi martes martedì sali",
        "2": "wed weds wednesday we mi mittwoch mer mercredi mié miércoles mercoledì çarşamba",
        "3": "thu thur thurs thursday th do donnerstag jeu jeudi jue jueves gio giovedì perşembe",
        "4": "fri friday fr freitag ven vendredi vie viernes venerdì cuma",
        "5": "sat saturday sa samstag sam samedi sáb sábado sabato cumartesi",
        "6": "sun sunday su so sonntag dim dimanche dom domingo domenica pazar",
    }
)
MONTHS = _set(
    "jan january feb february mar march apr april may jun june jul july aug august sep sept "
    "september oct october nov november dec december mai okt dez"
)
PERIODS = _index(
    shift="shift schicht",
    day="day daily tag",
    week="week weekly woche",
    month="month monthly monat",
    year="year yearly annual jahr",
)
STEMS = {
    "predecessors": ("predec", "vorganger"),
    "successors": ("success", "succeed", "sucesor", "sucessor", "nachfolger"),
}
SETTINGS = _index(
    stations="stations numberofstations noofstations nofstations numstations nstations "
    "stationcount workstations numberofworkstations noofworkstations stationen anzahlstationen "
    "postes estaciones istasyonsayisi",
    takt="takt takttime tact tacttime cycletime targetcycletime taktzeit zykluszeit "
    "tempsdecycle tiempodeciclo çevrimsüresi",
    layout="layout linelayout shape lineshape linetype",
    name="name linename",
    kind="kind",
    format="metaseqformat",
    size_on="sizeon",
    max_moved="maxmoved mostmoved maxmovedtasks",
    sequence="currentsequence todayssequence sequencetoday",
    setup="setup setupcost changeovercost",
    walk="walk walking walktime walkingtime walktimes crossingtime crossovertime crossoverwalk "
    "crossoverwalktime crossoverwalkingtime timetocross operatorwalktime operatorwalkingtime "
    "traveltime walkingallowance wegezeit wegzeit laufzeit gehzeit tempsdemarche "
    "tempsdedéplacement tiempodedesplazamiento",
    drift="drift drifttime driftallowance driftlimit driftwindow driftzone linedrift workerdrift "
    "operatordrift driftbereich driftzeit float floattime overlap overlaptime overlapzone "
    "stationoverlap window workwindow stationwindow überlappung überlappungszeit fenster dérive "
    "chevauchement fenêtre deriva solape solapamiento ventana sobreposição janela "
    "sovrapposizione finestra uitloop dryf kayma дрейф перекрытие ドリフト 漂移 드리프트",
    confidence="confidence confidencelevel levelofconfidence servicelevel reliability "
    "completionprobability konfidenz konfidenzniveau niveaudeconfiance niveldeconfianza",
    available_time="available availabletime timeavailable availableworkingtime workingtime "
    "availableworktime availableproductiontime productiontime plannedproductiontime operatingtime "
    "availableoperatingtime verfügbarezeit arbeitszeit nettoarbeitszeit tempsdisponible "
    "tempsdouverture tiempodisponible tempodisponível tempodisponibile",
    unit="timeunit timeunits unitoftime timesin zeiteinheit",
    shifts="shifts numberofshifts noofshifts schichten",
)
SHEETS = _index(
    notes="notes note readme help legend comments changelog history instructions old backup "
    "archive notizen hinweise",
    arcs="precedence precedences arcs edges relations predecessors successors dependencies links "
    "vorrang",
    demand="demand demands mix volumes bedarf nachfrage talep",
    setup="setup setups changeover changeovers",
    together="together",
    apart="apart incompatible",
    rules="constraints rules restrictions zoning",
    parts="parts part bom components materials stückliste",
    sd="sd stdev stddev deviation deviations sigma",
    variance="variance variances",
    times="times time workload",
)
UNITS = _index(
    s="s sec secs second seconds sek sekunden seg sn saniye сек 秒",
    min="min mins minute minutes minuten minutos dk dak dakika мин 分",
    h="h hr hrs hour hours stunden",
    ms="ms",
    cmin="cmin",
    tmu="tmu",
    mmss="mmss mss minsec",
    hmmss="hmmss hhmmss hmm hhmm",
)
NONE = _set(
    "none no na nil null nan nothing empty nopredecessor nopredecessors nosuccessors notapplicable "
    "kein keine keiner ohne entfällt aucun aucune néant ninguno ninguna nenhum nenhuma nessuno "
    "geen brak yok нет なし 无 없음"
)
YES = _set("x yes y true 1 ja oui si evet")
SIDES = _index(
    front="front f entry entrance in vorne vorn",
    back="back b rear exit out return hinten",
    either="either any both e free",
)
SHIFT_START = re.compile(
    r"shift(starts?|begins?)(time|at)?|startof(the)?(shift|day)|daystart|firstlaunch"
    r"|schicht(beginn|start)|arbeitsbeginn|debutd(u|e)(poste|equipe)|iniciodel?turno|inizioturno"
)
BREAKS = re.compile(
    r"((lunch|tea|coffee|meal|shift)?breaks?(times?)?|lunch|(mittags)?pausen?(zeiten)?|pauses"
    r"|pausas?|descansos?)\d*"
)
ALL = _set("all any both common alle tous todos")
EVERY_UNIT = ALL | _set("always base basic standard std allunits allmodels everyunit immer serie")
OPTION_HEADERS = _index(
    option="option options optioncode optioncodes optionname optioncondition optionrule feature "
    "features featurecode condition conditions when onlyif onlywhen onlywith onlyfor appliesto "
    "applieswhen applicability usagerule usagecondition ident ausstattung sonderausstattung "
    "merkmal bedingung opción opzione opção",
    rate="takerate takerates optionrate optionrates optiontakerate optiontakerates take uptake "
    "penetration penetrationrate fitmentrate fitrate installationrate installrate attachrate "
    "einbaurate einbauraten verbaurate verbauquote ausstattungsquote tauxdemonte",
    share="rate share shareofunits percent percentage probability frequency anteil quote taux",
    ratio="ratio ratiorule maxratio rule spacing spacingrule constraint regel",
    most="atmost most max maximum maxunits maxcount maxcars limit allowed nomorethan p höchstens",
    width="in outof of inany inevery per every window windowsize block blocksize inunits q von aus",
    priority="priority prio importance hardsoft priorität priorité",
    variant="variant",
    model="model basemodel",
)
"""The columns of a list of options. A `share` is a take rate only beside a header for options."""
PRIORITIES = _index(high="high h hard must 1 hoch haute", low="low l soft wish 0 2 niedrig basse")


def is_none(cell: Cell) -> bool:
    """Whether a cell is empty, or says so."""
    if not isinstance(cell, str) or cell[:1].isdigit():
        return False
    if not key(cell):
        return not cell.strip("-_./()[]{} \u2010\u2011\u2012\u2013\u2014\u2015\u2212\u2205\uff0d")
    return (key(cell) in NONE and not cell.startswith("#") and "?" not in cell) or cell == "Ø"


def is_yes(cell: Cell) -> bool:
    return cell in ("✓", "✔", "●", "•", "\xd7") or str(cell).casefold() in YES


def says_order(cell: Cell) -> bool:
    """Whether a header speaks of an order, such as "Works order" or "OrderID"."""
    return bool(ORDER.intersection(words(cell))) or key(cell).startswith("order")


def is_total(cell: Cell) -> bool:
    return bool(TOTAL.intersection(words(cell)[:4]))


def is_of_the_line(label: Cell) -> bool:
    """Whether a label belongs in a list of settings, as "Shift length" does, and names no task."""
    phrase = r"\bnumber of\b|\b(shift|cycle|break) (length|time|duration)"
    return bool(OF_THE_LINE.intersection(words(label)) or re.search(phrase, " ".join(words(label))))


def is_batch_limit(label: Cell) -> bool:
    """Whether a label such as "Largest colour batch" names the most of one colour in a row."""
    if not isinstance(label, str) or len(label) > 60:
        return False
    parts = {*words(label)}
    is_paint = bool(parts & {"colour", "color", "paint", "farbe"})
    is_run = bool(parts & {"batch", "run", "block", "row", "lot", "consecutive"})
    is_least = bool(parts & {"min", "minimum", "smallest", "shortest", "least", "average", "mean"})
    is_most = bool(parts & {"max", "maximum", "largest", "longest", "limit", "most", "size"})
    is_limit = is_paint and is_run and is_most and not is_least
    return is_limit or key(label) in ("batchlimit", "maxbatch", "maxfarbblock")


def is_for_sequencing(label: Cell) -> bool:
    """Whether a label names a setting that only `metaseq sequence` reads."""
    return is_batch_limit(label) or any(own.fullmatch(key(label)) for own in (SHIFT_START, BREAKS))


def is_day_size(label: Cell) -> bool:
    """Whether a label such as "Units a day" or "Daily volume" names a day's units in all."""
    parts = {*words(label)} if isinstance(label, str) and len(label) < 40 else set()
    counted = parts & (DEMAND_WORDS | {"output", "production", "orders", "vehicles"})
    rest = parts - counted - {"a", "per", "pro", "each", "total", "day", "daily", "tag"}
    return bool(counted) and not rest and (period_in(label) == "day" or "demand" in parts)


def is_old(name: str) -> bool:
    """Whether a sheet's name says that it is an earlier version, or a copy."""
    signs = r"\b(old|alt|prev\w*|draft|copy|kopie|backup|archiv\w*|obsolete|(v|rev|ver\w*)? ?\d+)\b"
    return bool(re.search(signs, " ".join(words(re.sub("(?<=[a-z])(?=[A-Z])", " ", name)))))


def period_in(cell: Cell) -> str | None:
    """The period that a label such as "Units per day" speaks of."""
    return next((PERIODS[word] for word in words(cell) if word in PERIODS), None)


def sheet_kind(name: str) -> str | None:
    """What a sheet's name says that it holds, if that is one thing."""
    parts = words(name)
    found = {SHEETS[word] for word in (*parts, key(name)) if word in SHEETS}
    if ("and" in parts or "&" in name) and {*parts} & (TASK | TIME):
        return None
    return next((kind for kind in dict.fromkeys(SHEETS.values()) if kind in found), None)
