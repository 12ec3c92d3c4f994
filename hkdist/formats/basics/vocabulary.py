"""The words by which the columns of a table are known, in the major languages."""

import re
import unicodedata

_FILLER = {"coord", "coordinate", "coordinates", "pos", "position", "deg", "degrees", "m", "km"}


def plain(text: str) -> str:
    """In lower case, and without the accents of Latin, Greek and Cyrillic letters."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i").replace("đ", "d"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def all_words(heading: str) -> list[str]:
    """The words of a heading, without what it has in brackets."""
    text = re.sub(r"(?<=.)[(\[].*", "", unicodedata.normalize("NFKC", heading[:200]))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return re.findall(r"(?:[^\W_]|[\u0900-\u0e7f])+", plain(text))  # with Indic and Thai vowels


def words(heading: str) -> list[str]:
    """The words that matter: "xCoord (m)" gives ["x"]."""
    return [word for word in all_words(heading) if word not in _FILLER]


def has(heading: str, known: set[str]) -> bool:
    """Whether a word of the heading, or all of them run together, is a known one."""
    own = all_words(heading)
    return not known.isdisjoint([*own, "".join(own)])


def _known(text: str) -> set[str]:
    return set(plain(text).split())


LATITUDE = _known("""
    lat latitude latitud latitudine latitudo breite breitengrad breedte breedtegraad breddegrad
    breddgrad leveysaste szerokość šířka szélesség enlem lintang vĩđộ широта ширина πλάτος
    纬度 緯度 위도 العرض عرض רוחב अक्षांश ละติจูด
""")
LONGITUDE = _known("""
    lon lng long longitude longitud longitudine laenge länge längengrad laengengrad lengte
    lengtegraad lengdegrad længdegrad längdgrad pituusaste długość délka hosszúság boylam bujur
    kinhđộ долгота довгота дължина μήκος 经度 經度 経度 경도 الطول طول אורך देशांतर ลองจิจูด
""")
PLANE = ({"x", "easting", "east", "rechtswert"}, {"y", "northing", "north", "hochwert"}, {"z"})
PAIR = {"coordinates", "coords", "location", "position", "gps", "latlon", "latlng", "xy"}
PAIR |= {"lonlat", "lnglat", "geometry", "wkt", "point", "koordinaten", "координаты", "坐标"}
NAMES = plain("""
    name city label site stop place location address node nom nombre nome naam nazwa název ort
    stadt ville ciudad città cidade название имя город назва 名称 名稱 名前 地点 城市
    이름 지명 title id
""").split()
ORIGIN = _known("""
    from origin source src start departure tail u i node1 city1 von de desde origen origem origine
    départ da van från fra z od откуда из від 起点 出発 出発地 출발 출발지
""")
DESTINATION = _known("""
    to destination dest target dst end arrival head v j node2 city2 nach bis ziel à vers hasta
    destino destinazione para arrivée a naar till til do куда в до 终点 到着 目的地 도착 도착지
""")
COST = _known("""
    cost costs distance distances dist weight length len time times duration durations km miles
    mi metres meters m seconds minutes min hours price fare w d c value traveltime kosten
    entfernung dauer distancia distanza durée coût расстояние время стоимость 距离 距離 거리
""")
ONE_WAY = {"oneway", "directed"}
TOTAL = _known("""
    total totals sum summe gesamt somme totale totaal suma soma summa razem celkem toplam итого
    всего сумма 合计 合計 总计 總計 합계 average mean
""")
NOT_COORDINATES = _known("""
    house housenumber number no nr zip zipcode postcode postal plz hausnummer phone telephone
    price demand quantity qty population age year weight amount volume floor apartment
""")
BESIDE_A_MATRIX = _known("id index no nr number code x y") | LATITUDE | LONGITUDE
ADDRESS_PARTS = _known("""
    zip zipcode postcode post postal plz postleitzahl cp cep postnummer postnr pincode индекс 邮编
    郵便番号 우편번호 phone telephone tel telefon telefonnummer téléphone teléfono telefone telefoon
    fax contact телефон 电话 電話 전화 house housenumber hausnummer customer account ref reference
    kundennummer código
""")
