"""The words by which a heading states a constraint, in the major languages."""

import re
from functools import lru_cache

from hkdist.formats.basics import vocabulary
from hkdist.formats.basics.times import UNIT_OF_WORD


def _known(text: str) -> frozenset[str]:
    return frozenset(vocabulary.plain(text).split())


EARLIEST = _known("""
    earliest earlier early ready release notbefore frühestens früheste frühester fruehestens
    plustôt temprano vroegste tidigast najwcześniej ранее раньше 最早
""")
LATEST = _known("""
    latest later late due deadline cutoff notafter spätestens späteste spätester spaetestens frist
    tard échéance plazo prazo scadenza laatste uiterlijk senast najpóźniej позднее позже срок
    最晚 最迟 最遅 截止 締切 마감
""")
FROM = _known("""
    from start starts begin begins beginning after since von ab beginn anfang début desde inicio
    inizio dalle vanaf van från fra начало 开始 開始 시작
""")
UNTIL = _known("""
    to until till til end ends finish by before bis ende fin jusqu hasta até fim fine alle entro
    tot einde eind slut конец окончание 结束 結束 終了 종료
""")
OPENS = _known("""
    open opens opening öffnet öffnung geöffnet oeffnung ouverture ouvre ouvert apertura abre
    abertura apre öppnar otwarcie открытие открытия 开门 開店 오픈
""")
CLOSES = _known("""
    close closes closing schließt schließung schluss fermeture ferme cierre cierra fecho
    fechamento chiusura chiude sluit sluiting stänger zamknięcie закрытие закрытия 关门 閉店
""")
# These also serve as "of" and "at", so they count only where no other word tells the side.
FAINT_FROM = _known("min lower lo lb de da od с от")
FAINT_UNTIL = _known("max upper hi ub a do до по")
WINDOW = _known("""
    window windows tw slot slots hours availability available fenster öffnungszeiten öffnungszeit
    oeffnungszeiten horaire horaires créneau plage fenêtre horario horarios ventana franja janela
    orario orari fascia finestra venster tijdvak openingstijden öppettider okno godziny окно часы
    интервал 窗 窗口 时段 营业 営業 時間帯 時間枠 영업 시간대
""")
TIME = _known("""
    time times hour zeit zeiten uhrzeit heure heures temps hora tiempo tempo ora tijd tid czas
    godzina время 时间 時間 時刻 시간
""")
DATE = _known("date day datum tag fecha jour data dia giorno dag дата 日期 日付 날짜")
SERVICE = _known("""
    service servicing svc duration dwell stay unload unloading loading handling processing dauer
    aufenthalt aufenthalts standzeit verweildauer entlade durée servicio duración serviço duração
    atendimento servizio durata sosta duur lostijd rozładunku déchargement descarga scarico
    obsługi обслуживание обслуживания длительность
    разгрузка разгрузки 服务 停留 作業 滞在 서비스 작업
""")
VISIT = _known("stop visit site onsite job task work stopp halt besuch besuchs arrêt visite parada")
_BESIDE_A_TIME = _known("""
    of on at in per no not than the est estimated planned expected requested local utc delivery
    deliver arrival arrive appointment customer store shop business working liefer lieferung
    ankunft livraison arrivée d l au plus entrega llegada consegna di доставки работы не 配送
    配達 指定 first second 1st 2nd am pm morning afternoon hh mm ss hhmm t m length spent span
""")
PAUSE = _known("break lunch closed pause mittagspause shift except blackout unavailable")
RECORD = _known("created updated modified timestamp recorded edited phone tel telephone fax url")

AFTER = _known("""
    after follows follow predecessor predecessors depends dependency dependencies requires
    prerequisite prerequisites preceded nach vorgänger après después depois dopo na после
""")
BEFORE = _known("""
    before precedes precede successor successors followed vor nachfolger avant antes prima voor
    перед
""")
PICKUP = _known("""
    pickup pickups pick collect collection abholung enlèvement collecte ramassage recogida coleta
    ritiro ophalen забор 取货 集荷
""")
DELIVERY = _known("""
    delivery deliveries deliver dropoff drop lieferung zustellung livraison entrega consegna
    levering доставка 送货 配達
""")
PAIR = _known("pair pairs paired partner sibling paar paire par coppia пара")
SHIPMENT = _known("""
    shipment order request job booking parcel package consignment trip ride passenger auftrag
    sendung commande pedido ordine заказ 订单
""")
RANK = _known("""
    order position rank ordre orden ordem ordine volgorde ordning kolejność порядок 顺序 順番 순서
""")
KIND = _known("type kind role category action activity typ art rolle tipo rôle тип 类型 種別 유형")
DEPOT = _known("depot warehouse lager entrepôt deposito almacén magazzino депо склад 仓库 倉庫")
BASE = _known("station hub base home origin dc hq garage")
START = _known("start begin beginn départ inicio partenza старт")
END = _known("end finish ziel ende arrivée fin финиш")
_BESIDE_A_STOP = _known("must be is come comes visit on by with of for to from id index up off")

LOAD = _known("""
    demand demands load loads weight volume capacity quantity qty pallets parcels packages boxes
    crates cases kg lbs tons tonnes m3 payload bedarf nachfrage gewicht menge ladung kapazität
    paletten demande poids charge quantité capacité demanda peso carga cantidad capacidad
    quantidade capacidade domanda вес объем груз спрос 需求 需求量 重量 载重 容量 수요
""")
VEHICLE = _known("""
    vehicle vehicles truck trucks driver drivers courier fleet technician fahrzeug fahrzeuge
    fahrer véhicule véhicules chauffeur vehículo vehículos conductor veículo motorista veicolo
    voertuig машина водитель 车辆 車両 차량
""")
OTHER = _known("""
    priority urgent skill skills optional mandatory required must fixed locked sequence seq
    precedence precedences constraint constraints restriction restrictions limit max maximum
    penalty prize weekday days frequency appointment forbidden avoid skip exclude wait waiting
    priorität reihenfolge termin wochentag priorité prioridad prioridade приоритет 优先级
""")

SIDES = EARLIEST | LATEST | FROM | UNTIL | OPENS | CLOSES | FAINT_FROM | FAINT_UNTIL
ABOUT_TIME = SIDES | WINDOW | TIME | DATE | SERVICE | VISIT | _BESIDE_A_TIME | set(UNIT_OF_WORD)
ABOUT_ORDER = AFTER | BEFORE | PICKUP | DELIVERY | PAIR | VISIT | _BESIDE_A_STOP
ABOUT_ORDER |= {"name", "node", "location"}
_ALL = ABOUT_TIME | ABOUT_ORDER | LOAD | VEHICLE | OTHER | PAUSE | DEPOT | KIND | SHIPMENT
_TIMING = EARLIEST | LATEST | OPENS | CLOSES | WINDOW | SERVICE


def _parts(word: str) -> list[str] | None:
    """The known words that are run together in one such as "readytime" or "Zeitfenster"."""
    if word in _ALL:
        return [word]
    least = 2 if word.isascii() else 1
    for cut in range(len(word) - least, least - 1, -1):
        if word[:cut] in _ALL and (rest := _parts(word[cut:])):
            return [word[:cut], *rest]
    return None


@lru_cache(maxsize=4096)
def terms(heading: str) -> frozenset[str]:
    """The words of a heading, taken apart and without numbers: "TWStart2" has tw and start."""
    spaced = re.sub(r"(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading[:100])
    text = re.sub(
        r"\b(not|plus) (?=before|after|tot)", r"\1", " ".join(vocabulary.all_words(spaced))
    )
    words = [word if word in _ALL else word.strip("0123456789") for word in text.split()]
    return frozenset(part for word in words if word for part in _parts(word[:24]) or [word])


def is_timing(heading: str) -> bool:
    """Whether the heading is clearly that of opening hours or of a service time."""
    own = terms(heading)
    has_span = bool(own & VISIT and own & (TIME | set(UNIT_OF_WORD)))
    return own <= ABOUT_TIME and (has_span or bool(own & _TIMING))


def is_about_order(heading: str) -> bool:
    """Whether the heading is that of a column which names other stops."""
    own = terms(heading)
    return own <= ABOUT_ORDER and bool(own & (AFTER | BEFORE | PICKUP | DELIVERY | PAIR))


def limits_visits(heading: str) -> bool:
    """Whether the heading is that of times or of an order, which a tour can obey."""
    return is_timing(heading) or is_about_order(heading)


def is_constraint(heading: str) -> bool:
    """Whether the heading alone shows that its column limits the tour."""
    is_listed = bool(terms(heading) & (LOAD | VEHICLE | OTHER))
    return is_listed or limits_visits(heading)
