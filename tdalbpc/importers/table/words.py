"""The words that tables use: English, Portuguese, Spanish, French, German, Turkish and a few more."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Role = Literal[
    "id", "task", "number", "sequence", "description", "time", "predecessors", "successors",
    "divisions", "penalties", "station", "outline", "other", "unknown",
]  # fmt: skip


def _any(words: str) -> re.Pattern[str]:
    """Any of these words, where * stands for more letters and _ for a space."""
    choices = (word.replace("*", r"\w*").replace("_", " ") for word in words.split())
    return re.compile(rf"\b(?:{'|'.join(choices)})\b")


_TIME = (
    "time times duration* dur sam smv minutes seconds tempo tempos duracao tiempo* duracion temps duree "
    "*zeit *zeiten *dauer sure suresi zaman* durata tijd czas время длительность *时间* *時間* 工时"
)
_STATION = (
    "*station stations ws estacao estacion posto puesto poste *istasyon* arbeitsplatz stazione станция 工位"
)
_UNITS = {
    "cmin": _any("cmin centimin* 1_100_min 0_01_min"),
    "ms": _any("ms msec millisec*"),
    "tmu": _any("tmu tmus"),
    "s": _any("s sec secs second seconds seg segundos secondes secondi sek sekunden sn saniye сек 秒 mm_ss"),
    "min": _any("min mins minute minutes minutos minuti minuten dk dak dakika мин 分 分钟"),
    "h": _any("h hr hrs hour hours horas heures stunden saat hh?_mm"),
}
STATISTIC = _any(
    "dev deviation stdev stddev sd sigma varian* var desvio desviacion ecart *abweichung sapma* "
    "cumul* cum acumul* kumul* idle slack start finish earliest latest count number_of no_of "
    f"(?:{'|'.join(_STATION.split())})_(?:{'|'.join(_TIME.split())})"
)
# The first that matches wins: "predecessor task" is no task, and "machine code" no id.
_ROLES: tuple[tuple[Role, re.Pattern[str]], ...] = (
    ("other", STATISTIC),
    ("outline", _any(
        "outline* wbs psp edt eap gliederung* hierarch* esquema estrutura_de_topicos struttura anahat "
        "indent* сдр структур* 大纲* アウトライン*"
    )),
    ("penalties", _any("penal* strafe strafzeit ceza*")),
    ("divisions", _any("division* divisao divisoes split* pieces *teilung bolme bolunme decoupage")),
    ("predecessors", _any("successor_of successor_to")),
    ("successors", _any(
        "succ* suces* follower* followed_by following next precede precedes nachfolg* ardil* "
        "sonraki suivant* dependents predecessor_of predecessor_to predecessor_for "
        "prereq*_for prereq*_of prereq*_to pre_req*_for pre_req*_of dependency_of dependency_for prior_to "
        "previous_to vorganger_von "
        "siguiente* seguinte* posterior* 紧后*"
    )),
    ("predecessors", _any(
        "pred preds predec* preced* prec prev previous prior prereq* pre_req* depend* requires after follows "
        "anteced* anterior* anterieur* prealable* vorganger* vorgaenger* vorrang* oncul* oncel* onceki "
        "предшеств* 紧前* 前置* 先行*"
    )),
    ("time", _any(_TIME)),
    ("station", _any(_STATION)),
    ("other", _any(
        "machine* m_c maquina* maschine* makine* skill* side lado cote seite taraf tool* operator* worker* "
        "operario* operador* manpower qty quantity cost* rating grade target capacity section zone model "
        "std remark* note* comment* date takt weight efficiency"
    )),
    ("description", _any(
        "desc descr* name nome nombre nom libelle designation bezeichnung *beschreibung benennung aciklama* "
        "tanim* ad adi details описание 名称 描述"
    )),
    ("sequence", _any("seq sequen* secuencia order ordem orden ordre reihenfolge sira sl sr s_n s_no lfd")),
    ("id", _any("id ids code opcode codigo cod kod kodu identif* taskid код 编号")),
    ("task", _any(
        "task* op ops operation* activit* element* job step process node tarefa* operacao atividade* tarea* "
        "operacion actividad* tache* aufgabe* *vorgang arbeitsgang tatigkeit gorev* islem* operasyon* "
        "операция задача 工序 任务 作业 作業"
    )),
    ("number", _any("no nr num number numero nummer numara* n index")),
)  # fmt: skip
_TOTAL = _any(
    "total totals totale totaux totales subtotal sum soma suma somme *summe gesamt* toplam* итого 合计 合計"
)
_BESIDE_TOTAL = _any(
    f"{_TIME} grand sub sous geral general genel ara work content task tasks cycle standard processing "
    "of de do all"
)
_PACE = _any("cycle takt* ciclo cevrim zykluszeit")
_NOTE = _any(
    "efficiency demand target average mean date signature* signed prepared approved checked reviewed "
    "author note notes source max maximum min minimum elaborado aprovado aprobado assinatura firma erstellt "
    "gepruft unterschrift hazirlayan onaylayan"
)
_NONE = _any("none nil null nan na n_a no nenhum* ningun* aucun* kein* yok start end нет 无 なし")
_ATTRIBUTES = {
    "machine": _any("machine machines m_c mc maquina maquinas maschine maschinen* makine makina"),
    "tool": _any(
        "tool tools tooling ferramenta* herramienta* outil outils outillage werkzeug werkzeuge alet"
    ),
    "side": _any("side lado cote seite taraf"),
    "skill": _any("skill skills habilidade habilidad competence qualifikation beceri"),
    "class": _any("class classe clase klasse sinif"),
    "zone": _any("zone zona bolge"),
}
_BESIDE_ATTRIBUTE = _any("type types tipo tipi code name level grade id required used work of de")
MODEL = _any("model* variant* varyant*")
_VOLUME = _any("volume volumes mix share shares quantity qty units")
SIDE_TIME = _any("setup set_up changeover lead wait* idle shift available walk* rustzeit")
LEVEL = _any("level lvl depth *ebene *stufe niveau nivel livello seviye duzey poziom уровень")
PARENT = _any("parent parent_id parent_task parent_task_id")
SUMMARY = _any(
    "summary is_summary summary_task wbs_summary sammelvorgang recapitulati* resumen resumo riepilogo ozet"
)
YES = _any("yes y true x 1 ja wahr oui vrai si sim evet да")
NO = _any("no n false 0 nein falsch non faux nao falso hayir нет")
ACTIVE = _any("active aktiv actif activo activa ativo ativa attiva etkin")
UNIT_HEADER = _any("unit units uom uo_m u_m unidade unidad unite *einheit birim birimi")
PER_BATCH = re.compile(r"(?i)(?:(?<![0-9])/|\b(?:per|pro|por|par) ) ?(?:10+\b|10+(?=p)|dozen|doz\b|dz\b)")
PART_OF_UNIT = re.compile(r"(?i)\b(?:1 ?/ ?10+|0[.,]0*1) ?[a-z]|\b(?:tenths|hundredths|thousandths)\b")
MINUTES_DOT_SECONDS = re.compile(r"(?i)\b(?:mm?|min)[.,](?:ss?|sec)\b")
FREQUENCY = _any("freq frequency frequencia frecuencia frequence haufigkeit frekans occurrences repetitions")
CALENDAR_UNIT = _any(
    "d dy dys day days eday edays ed t tag tage tagen j jr jrs jour jours dia dias g giorno giorni gun dag "
    "dagen dni д дн день дня дней 天 日 w wk wks week weeks woche wochen sem semaine* semana* settiman* "
    "hafta mo mon mons month months monat monate mois mes meses"
)
ARROW = re.compile(r" ?(?:--?>|=>|[→⇒⟶]) ?")
CURRENT = _any("current existing present old atual actual actuel* aktuell* ist mevcut")
ARC_START = _any("from before source first tail de desde origem origen von avant once i")
ARC_END = _any("to target then head para hasta destino a vers nach apres sonra j")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents: `durationSec` and `Duration (séc.)` are both `duration sec`."""
    text = unicodedata.normalize("NFKD", text.replace("ı", "i").replace("#", " no "))
    if not text.isascii():
        text = "".join(character for character in text if not unicodedata.combining(character))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text.casefold()))


def role_of(header: str) -> Role:
    words = plain(header)
    for role, pattern in _ROLES:
        if pattern.search(words):
            return role
    return "time" if len(words) > 1 and is_unit(header) else "unknown"


def unit_of(header: str) -> str:
    """The unit that a header names. In `Min time` and `Operator's time` the word is not one."""
    words = re.sub(
        r"^min (?=\w)|\b(?:hh? )?(?:mm?|min) (?=ss?\b|sec\b)", "", plain(re.sub(r"['’]s\b", "", header))
    )
    words = re.sub(r"\bss$", "s", words)
    found = next((unit for unit, pattern in _UNITS.items() if pattern.search(words)), "")
    return found or ("min" if {"sam", "smv"} & set(words.split()) else "")


def names_a_unit(header: str) -> bool:
    """`Labour (s)` and `work_sec` do. `Part(s)`, `Min stock`, `Size S` and `Pieces per hour` do not."""
    if re.search(r"\w\(s\)", header):
        return False
    if bracket := re.search(r"[(\[]([^()\[\]/]+)(?:/[^()\[\]]*)?[)\]]", header):
        return is_unit(bracket[1].removeprefix("in "))
    *before, last = ["", *plain(header).split()]
    is_rate = "/" in header or before[-1:] in (["per"], ["pro"], ["por"], ["par"])
    return is_unit(last) and not is_rate and (len(last) > 1 or header.endswith(("_s", " in s")))


def is_unit(text: str) -> bool:
    return any(pattern.fullmatch(plain(text)) for pattern in _UNITS.values())


def is_total(text: str) -> bool:
    """`Total time (s)` is, and `Total inspection` is not."""
    return _is_label(_TOTAL, plain(text))


def mentions_total(text: str) -> bool:
    """`Front total` does, and so does `Total inspection`."""
    return bool(_TOTAL.search(plain(text)))


def is_pace(text: str) -> bool:
    """Whether a text is a label such as `Cycle time (s)`."""
    return _is_label(_PACE, re.sub(r" \d.*", "", plain(text)))


def _is_label(kind: re.Pattern[str], words: str) -> bool:
    if not kind.search(words):
        return False
    rest = _BESIDE_TOTAL.sub("", kind.sub("", words)).strip()
    return not rest or is_unit(rest)


def usual_attribute(header: str) -> str:
    """`M/C type` is the attribute `machine`. `Machine time` and `No. of machines` are none."""
    words = " ".join(_BESIDE_ATTRIBUTE.sub("", plain(header)).split())
    return next((name for name, pattern in _ATTRIBUTES.items() if pattern.fullmatch(words)), "")


def is_volume(text: str) -> bool:
    """Whether a text labels the row of the product models' volumes, as `Mix (%)` does."""
    return _is_label(_VOLUME, MODEL.sub("", plain(text)))


def is_error(text: str) -> bool:
    """Whether a text is what a broken formula leaves in an export."""
    return bool(re.fullmatch(r"#[A-Z/0]+[!?]|#N/A", text))


def is_note(text: str) -> bool:
    return bool(_NOTE.match(plain(text))) or is_pace(text)


def is_none(text: str) -> bool:
    """Whether a cell says that there is nothing. A question mark does not."""
    return bool(re.fullmatch(r"[-–—−_./\[\](){}∅Øø\s]*|0(?:[.,]0+)?|-1|\[0\]", text)) or (
        not text.startswith("#") and bool(_NONE.fullmatch(plain(text)))
    )
